"""The package as users install it, away from the checkout. Run with --installs.

The git install takes the last commit, not the working tree.
"""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
# JupyterLab's own websocket client; a page that loads proves nothing about reaching a kernel.
CONNECT = """
import sys, websocket
connection = websocket.create_connection(sys.argv[1], timeout=60, http_no_proxy=["127.0.0.1"])
connection.send(sys.stdin.read())
while "kernel_info_reply" not in (reply := connection.recv()):
    assert reply
"""


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder)
    return folder / "bin"


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, environment, tmp_path_factory):
    pip = (environment / "python", "-m", "pip", "--quiet")
    wanted = [f"git+{ROOT.as_uri()}", "jupyterlab"]
    if request.param == "wheel":
        folder = tmp_path_factory.mktemp("dist")
        run(*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        wanted = [f"{next(folder.glob('*.whl'))}[lab]"]
    run(*pip, "uninstall", "--yes", "solnb")
    run(*pip, "install", "--no-compile", *wanted)
    return environment


def test_reproduce_and_fit(installed, tidy_csv, tmp_path):
    assert "22 reproduced" in run(installed / "solnb", "reproduce", "belghait2018", cwd=tmp_path)
    assert "jouyban predicts" in run(installed / "solnb", "fit", tidy_csv, cwd=tmp_path)
    assert len(list(installed.parent.glob("lib/*/site-packages/solnb/py.typed"))) == 1


def test_lab_serves_the_notebooks_and_a_kernel(installed, tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def api(path, data=None):
        with opener.open(f"http://127.0.0.1:{port}/api/{path}?token=test", data, 60) as response:
            return json.load(response)

    settings = os.environ | {"JUPYTER_TOKEN": "test", "JUPYTER_RUNTIME_DIR": str(tmp_path)}
    command = [installed / "solnb", "lab", "--no-browser", f"--port={port}"]
    with subprocess.Popen(command, cwd=tmp_path, env=settings) as lab:
        try:
            for _ in range(240):
                assert lab.poll() is None
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.5)
            served = {entry["name"] for entry in api("contents")["content"]}
            assert served == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}
            url = f"ws://127.0.0.1:{port}/api/kernels/{api('kernels', b'{}')['id']}/channels"
            header = {"msg_id": "1", "msg_type": "kernel_info_request", "version": "5.3"}
            request = {"header": header, "parent_header": {}, "content": {}, "channel": "shell"}
            # Larger than the server's default limit, as an upload can be.
            message = json.dumps(request | {"metadata": {"padding": "x" * 12_000_000}})
            run(installed / "python", "-c", CONNECT, f"{url}?token=test", input=message)
        finally:
            lab.terminate()
