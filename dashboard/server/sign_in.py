"""Who may use a hosted Spanlife. Streamlit's login says who someone is; the allow-list says whether they may."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spanlife.core.common import InputError

REQUIRED = "SPANLIFE_SIGN_IN_REQUIRED"
"""Set in the environment at launch, so that losing the secrets file later cannot open the app."""

EXPIRED = "Your sign-in has run out. Sign in again to go on with your work."
_KEYS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")
_ENTRY = re.compile(r"(?:[^@\s*]*@)?[a-z0-9-]+(?:\.[a-z0-9-]+)+")
_SHORTEST_SECRET = 32


@dataclass(frozen=True)
class AllowList:
    entries: frozenset[str]
    """Whole addresses, and domains with a leading @."""
    hours: float = 12
    """How long a sign-in lasts. Streamlit's own cookie would last 30 days."""

    def refusal(self, user: Mapping[str, Any], now: float) -> str | None:
        """Why this signed-in user may not enter, if they may not."""
        email, issued = user.get("email"), user.get("iat")
        if not isinstance(issued, int | float) or now > issued + 3600 * self.hours:
            return EXPIRED
        if not isinstance(email, str) or not email:
            return (
                "The sign-in gave no e-mail address. Ask whoever runs this Spanlife to have the provider send the "
                "email claim."
            )
        if str(user.get("email_verified", True)).lower() != "true":
            return "The provider marks this account's e-mail address as unverified. Verify it there, and sign in again."
        # Some letters outside ASCII lower-case into it, and would let one address pass for another.
        if (
            email.isascii()
            and email.count("@") == 1
            and self.entries & {email.lower(), email.lower()[email.index("@") :]}
        ):
            return None
        return "This account may not use this Spanlife. Ask whoever runs it to add your address."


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
    faults += [f"[spanlife] has the unknown key {key}" for key in own if key not in ("allow", "hours")]
    hours = own.get("hours", AllowList.hours)
    if not (isinstance(hours, int | float) and 0 < hours <= 720):
        faults.append("hours must be a number above 0, and 720 at most")
    if faults:
        raise InputError(f"Sign-in is only half set up: {'; '.join(faults)}.")
    return AllowList(frozenset(entry if "@" in entry else f"@{entry}" for entry in entries), hours)
