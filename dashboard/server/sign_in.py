"""Who may use a hosted Spanlife. Streamlit's login says who someone is; the allow-list says whether they may."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spanlife.core.common import InputError

REQUIRED = "SPANLIFE_SIGN_IN_REQUIRED"
"""Set in the environment at launch, so that losing the secrets file later cannot open the app."""

_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_ENTRY = re.compile(r"(?:[^@\s*]*@)?[a-z0-9-]+(?:\.[a-z0-9-]+)+")
_SHORTEST_SECRET = 32


@dataclass(frozen=True)
class AllowList:
    entries: frozenset[str]
    """Whole addresses, and domains with a leading @."""

    def admits(self, user: Mapping[str, Any]) -> bool:
        email = user.get("email")
        # Some letters outside ASCII lower-case into it, and would let one address pass for another.
        if not isinstance(email, str) or not email.isascii() or email.count("@") != 1:
            return False
        if str(user.get("email_verified", True)).lower() != "true":
            return False
        return not self.entries.isdisjoint((email.lower(), email.lower()[email.index("@") :]))


def allow_list(secrets: Mapping[str, Any], required: bool = False) -> AllowList | None:
    """None where sign-in is off. A half-finished configuration raises; the message never quotes a secret."""
    if not (required or "auth" in secrets or "spanlife" in secrets):
        return None
    auth, own = (part if isinstance(part := secrets.get(name), Mapping) else {} for name in ("auth", "spanlife"))
    faults = [f"[auth] has no {key}" for key in _KEYS if not (isinstance(auth.get(key), str) and auth[key].strip())]
    if not faults:
        if len(auth["cookie_secret"]) < _SHORTEST_SECRET:
            faults.append(f"cookie_secret must be {_SHORTEST_SECRET} or more random characters")
        if not re.fullmatch(r"https?://.+/oauth2callback", auth["redirect_uri"]):
            faults.append("redirect_uri must be the app's address followed by /oauth2callback")
        if not re.match(r"https?://.", auth["server_metadata_url"]):
            faults.append("server_metadata_url must be an address")
    entries = [str(entry).strip().lower() for entry in own["allow"]] if isinstance(own.get("allow"), list) else []
    if not entries:
        faults.append("[spanlife] has no allow list of addresses or domains")
    faults += [
        f"{entry!r} in the allow list is no address or domain" for entry in entries if not _ENTRY.fullmatch(entry)
    ]
    faults += [f"[spanlife] has the unknown key {key}" for key in own if key != "allow"]
    if faults:
        raise InputError(f"Sign-in is only half set up: {'; '.join(faults)}.")
    return AllowList(frozenset(entry if "@" in entry else f"@{entry}" for entry in entries))
