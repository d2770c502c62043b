"""The processor that kernels are compiled for, and the loading of object files into this process.

Loading needs only llvmlite's just-in-time linker, and nothing of numba.
"""

import os
from functools import cache
from typing import Any, NamedTuple

import llvmlite
from llvmlite import binding

from demandmatch.compiling.calls import PROTOTYPE, Code

_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO")
"""numba's variables that change the code."""


class Target(NamedTuple):
    """What the machine code depends on, besides its source."""

    triple: str
    processor: str
    features: str
    version: str
    settings: tuple[str | None, ...]


@cache
def target() -> Target:
    """This processor, unless numba's environment variables choose another."""
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    processor = os.environ.get("NUMBA_CPU_NAME") or binding.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if processor.lower() == "generic" else _own_features()
    if os.environ.get("NUMBA_ENABLE_AVX", "").strip() == "0" and "+avx" in features:
        # The last mention decides, and takes with it all that builds on AVX.
        features += ",-avx"
    settings = tuple(os.environ.get(f"NUMBA_{name}") for name in _SETTINGS)
    return Target(binding.get_process_triple(), processor, features, llvmlite.__version__, settings)


def _own_features() -> str:
    try:
        return str(binding.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot ask every system.
        return ""


def new_machine() -> Any:
    """LLVM's code generator for the target."""
    triple, processor, features, *_ = target()
    kind = binding.Target.from_triple(triple)
    reloc = "static" if kind.name.startswith("x86") else "default"
    return kind.create_target_machine(processor, features, opt=3, reloc=reloc, jit=True)


@cache
def linker() -> Any:
    """LLVM's linker. Raises `OSError` where new code may not run, since a call would crash."""
    binding.check_jit_execution()
    machine = new_machine()
    return binding.create_mcjit_compiler(binding.parse_assembly(""), machine)


def loaded(content: bytes, symbol: str) -> Code:
    """The function of this name in an object file. Only one thread may load at a time."""
    engine = linker()
    if not engine.get_function_address(symbol):
        engine.add_object_file(binding.ObjectFileRef.from_data(content))
        engine.finalize_object()
    address = engine.get_function_address(symbol)
    assert address
    return PROTOTYPE(address)
