"""What can be tried of Windows here, with its parts pretended, and Ctrl-C at the first start."""

import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import psutil
from celery.platforms import signals

from errormaps.jobs import broker
from tests.servers import wait_until
from toaweb.running import startup, worker


def test_on_windows_a_worker_watches_its_parent_without_reading_its_input(monkeypatch):
    looks, ended = iter([None, None]), threading.Event()

    def stop():
        ended.set()
        threading.Event().wait()  # As the end of the process would.

    # After two looks the pipe is broken.
    pipes = SimpleNamespace(PeekNamedPipe=lambda handle, size: next(looks))
    api = SimpleNamespace(error=StopIteration, STD_INPUT_HANDLE=-10, GetStdHandle=int)
    monkeypatch.setitem(sys.modules, "win32pipe", pipes)
    monkeypatch.setitem(sys.modules, "win32api", api)
    monkeypatch.setattr(worker, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(worker, "os", SimpleNamespace(dup=int))
    monkeypatch.setattr(worker, "_end_process", stop)
    worker.stop_with_parent()
    assert (ended.wait(60), list(looks)) == (True, [])


def test_a_worker_that_has_no_sigkill_understands_a_cancellation(monkeypatch):
    sent = {}
    monkeypatch.setattr(broker, "_backoff_until", 0)
    monkeypatch.setattr(broker.current_app.control, "revoke", lambda ids, **options: sent.update(options))
    broker.terminate(["a task"])
    monkeypatch.delattr(signal, "SIGKILL")
    assert signals.signum(sent["signal"]) == 9


def test_ctrl_c_ends_the_first_compile_without_a_traceback():
    with subprocess.Popen([sys.executable, "-c", startup.COMPILE_THE_FIRST], stderr=subprocess.PIPE) as compiler:
        importing = lambda: any("numpy" in one.path for one in psutil.Process(compiler.pid).memory_maps())  # noqa: E731
        wait_until(importing, pause_seconds=0.01)
        compiler.send_signal(signal.SIGINT)
        assert (compiler.stderr.read(), compiler.wait()) == (b"", -signal.SIGINT)
