"""Sign-in set-ups, as tables and as files."""

import json

ANA = "Ana@mill.example"
TENANT = "11111111-2222-3333-4444-555555555555"
OWN_PROVIDER = "https://login.mill.example/.well-known/openid-configuration"


def entra(tenant):
    return f"https://login.microsoftonline.com/{tenant}/v2.0/.well-known/openid-configuration"


def secrets(provider=OWN_PROVIDER, port=8501, **access):
    auth = {
        "redirect_uri": f"http://127.0.0.1:{port}/oauth2callback",
        "cookie_secret": "0123456789" * 4,
        "client_id": "blend",
        "client_secret": "test",
        "server_metadata_url": provider,
    }
    return {"auth": auth, "access": {"allowed": [ANA.lower()]} | access}


def written(path, set_up, encoding="utf-8"):
    lines = ["# Fiação"]
    for section, table in set_up.items():
        lines += [f"[{section}]", *(f"{key} = {json.dumps(value)}" for key, value in table.items())]
    path.write_text("\n".join(lines), encoding)
    return path
