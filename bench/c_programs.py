"""The programs of bench/c, compiled with -O2 for the NOP, for RISC-V and for the host."""

import subprocess
from pathlib import Path
from statistics import geometric_mean

from timing import Bench, Command, verdict

RISCV = "--target=riscv32 -march=rv32im -mno-relax -ffreestanding -nostdlib -static -fuse-ld=lld".split()


def commands_for(bench: Bench, source: Path) -> dict[str, Command]:
    """All must print what the host's own build does."""
    inputs = ("-O2", source, source.with_name("main.c"))
    native = bench.make(f"{source.stem}-native", "gcc", *inputs)
    expected = subprocess.run([native], check=True, capture_output=True, text=True).stdout
    image = bench.make(f"{source.stem}.nop", bench.build / "nopcc", *inputs)
    riscv = bench.make(f"{source.stem}-riscv", "clang", *RISCV, *inputs)
    return {
        "jit": bench.nopsim(expected, "--engine", "jit", "--init", image),
        "qemu": Command(["qemu-riscv32", riscv], expected),
        "native": Command([native], expected),
    }


def programs(bench: Bench) -> None:
    """ten C programs on one thread, beside QEMU and native code"""
    print(f"{'seconds':10}" + "".join(f"{name:>11}" for name in ("jit", "qemu", "native", "jit / qemu")))
    over_qemu, over_native = [], []
    for source in sorted((bench.sources / "c").glob("*.c")):
        if source.name == "main.c":
            continue
        results = bench.race(commands_for(bench, source), rounds=5)
        jit, qemu, native = (result.seconds for result in results.values())
        print(f"{source.stem:10}{jit:11.3f}{qemu:11.3f}{native:11.3f}{jit / qemu:11.2f}", flush=True)
        over_qemu.append(jit / qemu)
        over_native.append(jit / native)
    verdict("jit / qemu-riscv32, geometric mean", geometric_mean(over_qemu), at_most=0.9)
    verdict("jit / qemu-riscv32, worst program", max(over_qemu), at_most=2.0)
    verdict("jit / native gcc -O2, geometric mean", geometric_mean(over_native))
