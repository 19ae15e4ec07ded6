"""Fifty users with their own ledgers, through the server's own protocol on loopback. Two of them run long jobs."""

import asyncio
import os
import tempfile
import time
import urllib.request
import uuid
from contextlib import ExitStack
from http.cookies import SimpleCookie
from itertools import cycle

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from support.browser import spanlife_server
from support.data import ledger_csv, records, windowed_ledger

from spanlife.core.life.fitting import fit_weibull
from spanlife.dashboard.findings.phrases import number as number_text

PAUSE, YEARS = 15, range(2011, 2016)
LONG_JOB = """
system = "fail-safe"
years = [75]
live_load = 13500

[[members]]
count = 100
resistance = { distribution = "normal", mean = 200, cov = 0.12 }
post_failure = 0
k1 = 0.001
"""


class Client:
    """What a browser sends and receives, with nothing drawn."""

    def __init__(self, url, page):
        self.url, self.page, self.cookies, self.elements = url, page, {}, []

    def request(self, address, **more):
        headers = {"Cookie": self.cookie_line, "X-Xsrftoken": self.cookies.get("_streamlit_xsrf", "")}
        with urllib.request.urlopen(
            urllib.request.Request(self.url + address, headers=headers | more.pop("headers", {}), **more)
        ) as reply:
            for line in reply.headers.get_all("set-cookie", []):
                self.cookies |= {name: morsel.value for name, morsel in SimpleCookie(line).items()}

    @property
    def cookie_line(self):
        return "; ".join(f"{name}={value}" for name, value in self.cookies.items())

    async def connect(self):
        for address in ("/", "/_stcore/health"):
            await asyncio.to_thread(self.request, address)
        self.socket = await websockets.connect(
            f"ws{self.url[4:]}/_stcore/stream",
            subprotocols=["streamlit", self.cookies["_streamlit_xsrf"]],
            additional_headers={"Cookie": self.cookie_line},
            max_size=None,
            ping_interval=None,
            open_timeout=120,
            proxy=None,
        )
        await self.run(self.rerun())

    def rerun(self):
        message = BackMsg()
        message.rerun_script.page_name = self.page
        return message

    async def until(self, kind):
        while (message := ForwardMsg.FromString(await self.socket.recv())).WhichOneof("type") != kind:
            if message.HasField("new_session"):
                self.session = message.new_session.initialize.session_id
            elif message.delta.HasField("new_element"):
                self.elements.append(message.delta.new_element)
        return message

    async def run(self, message):
        self.elements, start = [], time.perf_counter()
        await self.socket.send(message.SerializeToString())
        await self.until("script_finished")
        return time.perf_counter() - start

    def setting(self, kind, label):
        message = self.rerun()
        state = message.rerun_script.widget_states.widgets.add()
        state.id = next(getattr(each, kind).id for each in self.elements if label in getattr(each, kind).label)
        return message, state

    async def upload(self, label, name, data):
        ask = BackMsg(file_urls_request={"request_id": "1", "file_names": [name], "session_id": self.session})
        await self.socket.send(ask.SerializeToString())
        urls, edge = (await self.until("file_urls_response")).file_urls_response.file_urls[0], uuid.uuid4().hex
        head = f'--{edge}\r\nContent-Disposition: form-data; name="file"; filename="{name}"'
        body = f"{head}\r\n\r\n{data}\r\n--{edge}--\r\n"
        kind = {"Content-Type": f"multipart/form-data; boundary={edge}"}
        await asyncio.to_thread(self.request, urls.upload_url, data=body.encode(), method="PUT", headers=kind)
        message, state = self.setting("file_uploader", label)
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(data), file_id=urls.file_id, file_urls=urls
        )
        return message

    @property
    def headline(self):
        return " ".join(each.heading.body for each in self.elements).replace("\\", "")


def prepared(number):
    ledger = ledger_csv(*windowed_ledger(np.random.default_rng(number), 20_000, scale=40 + number))
    medians = {year: fit_weibull(records(ledger, first_year=year).lifetimes).curve.median() for year in YEARS}
    return ledger, {year: f"gone by {number_text(median)} years" for year, median in medians.items()}


async def arrive(url, ledger):
    client = Client(url, "survival")
    await client.connect()
    start = time.perf_counter()
    await client.run(await client.upload("Your ledger", "ledger.csv", ledger))
    assert "gone by" in client.headline
    return client, time.perf_counter() - start


async def change(client, answers, pause, rng):
    waits = []
    for year, answer in answers.items():
        await asyncio.sleep(before := rng.uniform(0, pause))
        message, state = client.setting("number_input", "First year")
        state.int_value = year
        waits.append(await client.run(message))
        assert answer in client.headline, (answer, client.headline)
        await asyncio.sleep(max(pause - before - waits[-1], 0))
    return waits


async def long_job(url):
    client = Client(url, "system")
    await client.connect()
    for seed in range(1000):
        await client.run(
            await client.upload("Open a case file", "long.toml", LONG_JOB.replace("13500", f"{13500 + seed}"))
        )


async def measure(replicas, users):
    """Users are dealt to the replicas in turn, as a proxy that keeps each browser with one would do."""
    urls = cycle(url for url, _ in replicas)
    rng, ledgers = np.random.default_rng(0), [prepared(number) for number in range(users - 2)]
    lone, _ = await arrive(next(urls), ledgers[0][0])
    for _ in replicas[1:]:
        await arrive(next(urls), ledgers[0][0])  # so that every replica has made its imports
    alone = np.median([await change(lone, ledgers[0][1], 0.5, rng) for _ in range(3)])
    jobs = [asyncio.create_task(long_job(next(urls))) for _ in range(2)]
    await asyncio.sleep(5)
    clients, firsts = zip(*await asyncio.gather(*(arrive(next(urls), ledger) for ledger, _ in ledgers)), strict=True)
    waits = np.ravel(
        await asyncio.gather(
            *(change(client, answers, PAUSE, rng) for client, (_, answers) in zip(clients, ledgers, strict=True))
        )
    )
    assert not any(job.done() for job in jobs)
    for job in jobs:
        job.cancel()
    slow = np.quantile(waits, 0.95)
    print(f"A lone user: {alone:.3f} s a change. {users} users, {len(waits)} changes, each with its own answer:")
    print(
        f"  median {np.median(waits):.3f} s, 95th percentile {slow:.3f} s, {slow / alone:.1f} times the lone "
        "user's (target 4)"
    )
    print(f"  All uploading at once: first answer in {np.median(firsts):.1f} s, at worst {max(firsts):.1f} s")
    memory = sum(psutil.Process(server.pid).memory_info().rss for _, server in replicas)
    print(f"  Memory of {len(replicas)} server(s): {memory / 1e6:.0f} MB")


def run():
    with spanlife_server() as only:
        asyncio.run(measure([only], 50))
    with tempfile.TemporaryDirectory() as store, ExitStack() as running:
        replicas = [running.enter_context(spanlife_server(SPANLIFE_STORE=store)) for _ in range(os.cpu_count())]
        asyncio.run(measure(replicas, 50))
