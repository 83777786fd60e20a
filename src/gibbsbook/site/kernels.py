"""Starts the chapters' kernels as copies of one process, which has imported what they all need.

Those imports take a third of a typical chapter's time. Each chapter still has a kernel to itself.
"""

import gc
import multiprocessing
import os
import sys
import threading
from contextlib import suppress
from multiprocessing import forkserver
from typing import Any

from jupyter_client.manager import AsyncKernelManager

# Nothing here may start a thread, which a copy would lose.
SHARED = [__name__, "ipykernel.kernelapp", "gibbslab.results", "altair"]
INLINE = "module://matplotlib_inline.backend_inline"
WORTHWHILE = 4  # chapters


def manager(chapters: int) -> type[AsyncKernelManager]:
    """How to start kernels for so many chapters. Only on Linux is it safe to copy such a process."""
    if sys.platform != "linux" or chapters < WORTHWHILE:
        return AsyncKernelManager
    forkserver.set_forkserver_preload(SHARED)
    try:
        forkserver.ensure_running()
    except OSError:  # its socket cannot be made, as when the temporary folder has a very long name
        return AsyncKernelManager
    return CopyingManager


class CopyingManager(AsyncKernelManager):
    """Starts a kernel as a copy, where Jupyter would run a command."""

    async def _async_launch_kernel(self, kernel_cmd: list[str], **options: Any) -> None:
        self.provisioner.process = _Copy(self.connection_file, options["cwd"])  # type: ignore[union-attr]


class _Copy:
    """A copy that runs a kernel, with as much of `Popen` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, connection: str, folder: str) -> None:
        context = multiprocessing.get_context("forkserver")
        self.process = context.Process(target=_serve, args=(connection, folder), daemon=True)
        self.process.start()

    def poll(self) -> int | None:
        return self.process.exitcode

    def wait(self) -> int | None:
        self.process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self.process.pid and self.process.is_alive():
            with suppress(ProcessLookupError):
                os.kill(self.process.pid, number)


def _serve(connection: str, folder: str) -> None:
    import matplotlib.pyplot as plt
    from ipykernel.kernelapp import IPKernelApp

    gc.freeze()  # or each search for garbage would go through all that was imported
    gc.set_threshold(50_000)
    threading.Thread(target=_end_with_the_build, daemon=True).start()
    os.chdir(folder)
    kernel = IPKernelApp.instance(parent_handle=1)  # without a parent it prints advice
    kernel.initialize(["-f", connection, "--log-level=ERROR", "--HistoryManager.hist_file=:memory:"])
    plt.rcParams["backend"] = INLINE  # the kernel's own setting comes too late for an earlier import
    plt.switch_backend(INLINE)
    plt.uninstall_repl_displayhook()  # it draws each figure once more, for a window that is not there
    kernel.start()


def _end_with_the_build() -> None:
    multiprocessing.parent_process().join()  # type: ignore[union-attr]
    os._exit(1)
