"""The commands that the contract is checked on. They run once for each language, in this order."""

import json
import re
from pathlib import Path
from typing import Any, NamedTuple

from tests.commands import run

CONTRACT = Path(__file__).parent.parent / "data" / "contract"
CASES = CONTRACT / "cases"
LANGUAGES = ("en", "pt")

# piles, bales: histories of two applications.  scarce: class F runs out in the third application.
# strict: a list of lots whose only possible mix breaks every kind of rule.
# recipes: two lots of three bales, for a mix of four that may have one lot and wants a certificate.
# A line is a name, the exit status and the command, parted by two spaces or more.
# {cases} is CASES and {out} a scratch folder. The slowest use HiGHS, which starts no process.
RUNS = """
check piles         0  check {cases}/piles
check bales         0  check {cases}/bales
check lots          0  check {cases}/strict
check recipes       0  check {cases}/recipes
bad input           2  check {cases}/piles --stock {cases}/too-many.csv

plan piles          0  plan {cases}/piles --out {out}/plan-piles.xlsx
plan bales          0  plan {cases}/bales --out {out}/plan-bales.xlsx
plan breaches       3  plan {cases}/strict --solver highs
plan recipes        3  plan {cases}/recipes --plan-by lot --pick-by lot --solver highs --out {out}/plan-recipes.xlsx
no plan             4  plan {cases}/scarce --demand {cases}/too-many.csv

replay piles        0  replay {cases}/piles
replay bales        0  replay {cases}/bales --restart
replay breaches     3  replay {cases}/piles --limits {cases}/no-fine.csv
replay reach        3  replay {cases}/recipes --issued {cases}/dug-deep.csv --pick-by front --reach 1 --solver highs
replay no plan      4  replay {cases}/piles --demand {cases}/too-many-later.csv

outlook remedies    3  outlook {cases}/scarce --horizon 3 --pace 7 --lead-time 3 --offer {cases}/delivery-piles.csv --offer {cases}/one-more.csv --solver highs
outlook limits      3  outlook {cases}/piles --limits {cases}/no-fine.csv --horizon 1 --solver highs
outlook bales       0  outlook {cases}/bales --horizon 2 --offer {cases}/delivery-bales.csv
outlook request     4  outlook {cases}/bales --horizon 5 --plan-by lot
outlook of lots     3  outlook {cases}/strict --horizon 1 --method round --solver highs
outlook no plan     4  outlook {cases}/scarce --demand {cases}/too-many.csv --horizon 1 --solver highs

load piles          0  mill load {cases}/scarce --db {out}/piles.sqlite
receive piles       0  mill receive {cases}/delivery-piles.csv --db {out}/piles.sqlite
receive twice       2  mill receive {cases}/delivery-piles.csv --db {out}/piles.sqlite
show piles          0  mill show --out {out}/mill-piles.xlsx --db {out}/piles.sqlite
release no plan     4  mill release --demand {cases}/too-many.csv --db {out}/piles.sqlite
release piles       0  mill release --db {out}/piles.sqlite
substitute a pile   3  mill substitute E05M/Bahia --db {out}/piles.sqlite
released piles      0  mill show --application 1 --db {out}/piles.sqlite
release again       0  mill release --db {out}/piles.sqlite --accept-breaches
return              0  mill return 2 --blend Azul --mix 1 --db {out}/piles.sqlite
returned            0  mill show --application 2 --db {out}/piles.sqlite
void again          0  mill void 2 --db {out}/piles.sqlite
void                0  mill void 1 --reason Typo --db {out}/piles.sqlite

load bales          0  mill load {cases}/bales --db {out}/bales.sqlite
show bales          0  mill show --out {out}/mill-bales.xlsx --db {out}/bales.sqlite
release bales       0  mill release --demand {cases}/scarce/demand.csv --db {out}/bales.sqlite
export bales        0  ledger export {out}/bales --db {out}/bales.sqlite
receive bales       0  mill receive {cases}/short-bale.csv --db {out}/bales.sqlite
substitute          0  mill substitute 201 --db {out}/bales.sqlite
substitute badly    3  mill substitute 101 --with 501 --db {out}/bales.sqlite
released bales      0  mill show --application 1 --out {out}/released-bales.xlsx --db {out}/bales.sqlite
trace               0  mill trace 501 --db {out}/bales.sqlite
block               0  mill block 501 --db {out}/bales.sqlite
free                0  mill free 501 --db {out}/bales.sqlite
replace             3  mill block L2 --replace 1 --db {out}/bales.sqlite
laid                0  mill laid {cases}/laid.csv --db {out}/bales.sqlite
readings            0  mill readings {cases}/late-readings.csv --db {out}/bales.sqlite
count               0  mill count {cases}/short-bale.csv --db {out}/bales.sqlite
doubted             0  mill show --application 1 --db {out}/bales.sqlite

load lots           0  mill load {cases}/strict --db {out}/lots.sqlite
release refused     3  mill release --db {out}/lots.sqlite --solver highs

load two mixes      0  mill load {cases}/piles --limits {cases}/no-fine.csv --db {out}/two.sqlite
release two mixes   0  mill release --demand {cases}/two-mixes.csv --accept-breaches --solver highs --db {out}/two.sqlite
return one of two   0  mill return 1 --blend Azul --mix 2 --db {out}/two.sqlite

back up             0  mill backup {out}/copy.sqlite --db {out}/two.sqlite

load a team         0  mill load {cases}/bales --db {out}/team.sqlite
report nothing      0  mill report --db {out}/team.sqlite
release the team's  0  mill release --team {cases}/team.csv --accept-breaches --db {out}/team.sqlite
the team's again    0  mill release --team {cases}/team-again.csv --accept-breaches --db {out}/team.sqlite
report              0  mill report --db {out}/team.sqlite

import piles        0  ledger import {cases}/piles --db {out}/history.sqlite
export piles        0  ledger export {out}/piles --db {out}/history.sqlite
"""


class Done(NamedTuple):
    shape: str  # the section of json.ini that describes the output
    expected_status: int
    status: int
    printed: str

    @property
    def json(self) -> Any:
        return json.loads(self.printed)


def _shape(words, status):
    if status == 2:
        return "bad input"
    command = " ".join(words[:2]) if words[0] in ("mill", "ledger") else words[0]
    return f"{command} --application" if command == "mill show" and "--application" in words else command


def run_all(language, out):
    done = {}
    for line in filter(None, RUNS.splitlines()):
        name, status, command = re.split(r" {2,}", line)
        words = [word.format(cases=CASES, out=out) for word in command.split()]
        result = run(*words, "--json", language=language)
        done[name] = Done(_shape(words, int(status)), int(status), result.returncode, result.stdout)
    return done
