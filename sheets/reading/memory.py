"""Caps this process's memory, in the way each system allows."""

import contextlib
import os
import sys
import threading
import time

if sys.platform == "win32":
    import ctypes

    class _JobLimits(ctypes.Structure):
        """JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with its two inner structures laid flat."""

        _fields_ = (
            ("user_time_limits", ctypes.c_int64 * 2),
            ("flags", ctypes.c_uint32),
            ("working_set_sizes", ctypes.c_size_t * 2),
            ("active_processes", ctypes.c_uint32),
            ("affinity", ctypes.c_size_t),
            ("scheduling_classes", ctypes.c_uint32 * 2),
            ("io_counters", ctypes.c_uint64 * 6),
            ("process_memory", ctypes.c_size_t),
            ("job_memory_and_peaks", ctypes.c_size_t * 3),
        )

    _LIMIT_PROCESS_MEMORY = 0x100
    _EXTENDED_LIMIT_INFORMATION = 9

    def cap_memory(most_bytes: int) -> None:
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        wanted = _JobLimits(flags=_LIMIT_PROCESS_MEMORY, process_memory=most_bytes)
        kernel.SetInformationJobObject(
            job, _EXTENDED_LIMIT_INFORMATION, ctypes.byref(wanted), ctypes.sizeof(wanted)
        )
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))

else:
    import resource

    def cap_memory(most_bytes: int) -> None:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "darwin":  # which does not enforce RLIMIT_AS
            threading.Thread(target=_watch, args=(most_bytes,), daemon=True).start()
            return
        with contextlib.suppress(ValueError, OSError):  # a tighter limit is already in force
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))

    def _watch(most_bytes: int) -> None:
        while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < most_bytes:
            time.sleep(0.05)
        os._exit(1)
