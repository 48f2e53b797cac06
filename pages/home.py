"""Home: how one's own mill stands or, on a sample, the demo."""

from blend.ui import shell
from blend.ui.panels.home import home

with shell.page() as workspace:
    if workspace.mill.sample:
        home.demo(workspace)
    elif workspace.mill.is_set_up:
        home.at_work(workspace)
    else:
        home.three_steps(workspace.mill)
