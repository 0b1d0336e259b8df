"""The embedded broker: kombu's filesystem transport, with whole messages and no polling.

kombu's own lets a reader find a file that is still empty, and can only be polled. Here a message is moved into place
whole, and a named pipe wakes the worker's event loop, so a task starts at once and an idle worker costs nothing.
"""

import os
import time
import uuid
from contextlib import suppress
from pathlib import Path
from queue import Empty
from typing import Any

from kombu.transport import filesystem
from kombu.utils.json import dumps, loads

WAKEUP_PIPE = "wakeup"
# For a wake-up that another worker on the same folder took, and for file systems without named pipes.
POLL_SECONDS, POLL_SECONDS_WITHOUT_PIPE = 0.5, 0.02


def purge(folder: Path) -> None:
    """Drop the messages, and any routing table that a full disk left empty. The reconciler publishes again."""
    for path in folder.glob("*.*"):
        with suppress(OSError):
            if path.suffix != ".exchange" or not path.stat().st_size:
                path.unlink()


def _wake_worker(folder: Path) -> None:
    if os.name == "posix":
        with suppress(OSError):  # Nobody is listening, or the pipe is full.
            pipe = os.open(folder / WAKEUP_PIPE, os.O_WRONLY | os.O_NONBLOCK)
            try:
                os.write(pipe, b"!")
            finally:
                os.close(pipe)


class Channel(filesystem.Channel):
    def _put(self, queue: str, payload: Any, **options: Any) -> None:  # type: ignore[override]
        draft = self.control_folder / f"{time.time_ns()}_{uuid.uuid4().hex}.draft"
        try:
            draft.write_text(dumps(payload), "utf-8")
            draft.replace(draft.with_name(f"{draft.stem}.{queue}.msg"))
        except OSError:
            draft.unlink(missing_ok=True)
            raise
        _wake_worker(self.control_folder)

    def _get(self, queue: str, timeout: float | None = None) -> Any:
        try:
            names = os.listdir(self.data_folder_in)  # noqa: PTH208 (this is the worker's inner loop)
        except FileNotFoundError:  # The next connection makes it again.
            names = []
        for name in sorted(name for name in names if name.partition(".")[2] == f"{queue}.msg"):
            # Of several readers, the one that removes the file has the message. A power cut can leave one garbled.
            with suppress(OSError, ValueError):
                data = (self.control_folder / name).read_bytes()
                (self.control_folder / name).unlink()
                return loads(data)
        raise Empty


class Transport(filesystem.Transport):
    Channel = Channel
    implements = filesystem.Transport.implements.extend(asynchronous=True)
    polling_interval = POLL_SECONDS_WITHOUT_PIPE
    client: Any
    cycle: Any
    _pipe: int | None = None

    @property
    def folder(self) -> Path:
        return Path(self.client.transport_options["control_folder"])

    def establish_connection(self) -> Any:
        self.folder.mkdir(mode=0o700, exist_ok=True)
        return super().establish_connection()

    def register_with_event_loop(self, connection: Any, loop: Any) -> None:
        def deliver() -> None:
            # A turn of the loop may have acknowledged a task, and so made room for the next.
            with suppress(Empty):
                self.cycle.get(self._deliver)
                _wake_worker(self.folder)

        with suppress(OSError):
            os.mkfifo(self.folder / WAKEUP_PIPE, 0o600)
        if (self.folder / WAKEUP_PIPE).is_fifo():
            # Open for writing too, or the pipe would read as ended whenever nobody else has it open.
            self._pipe = pipe = os.open(self.folder / WAKEUP_PIPE, os.O_RDWR | os.O_NONBLOCK)
            loop.add_reader(pipe, _drain, pipe)
        loop.on_tick.add(deliver)
        loop.call_repeatedly(POLL_SECONDS_WITHOUT_PIPE if self._pipe is None else POLL_SECONDS, lambda: None)


def _drain(pipe: int) -> None:
    with suppress(BlockingIOError):
        os.read(pipe, 4096)
