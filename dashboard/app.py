"""The entry script. Every page runs through it, and so through the sign-in check."""

from spanlife.dashboard.server.warm_up import wait_for_warm_up

wait_for_warm_up()

from spanlife.dashboard.server.frame import draw  # noqa: E402

draw()
