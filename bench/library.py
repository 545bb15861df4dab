"""What the C library costs the programs that use it, in the machine's own instructions, ticks and bytes."""

import subprocess
from statistics import geometric_mean

from timing import Argument, Bench, verdict

HELLO = '#include <stdio.h>\nint main(void) { printf("hello, %d\\n", 42); }\n'
HELLO_BYTES = {"-Os": 4752, "-Oz": 4544}  # in release 0.1


def output_of(bench: Bench, *arguments: Argument) -> str:
    command = [str(bench.build / "noprun"), *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def read_costs(text: str) -> dict[str, int]:
    return {name: int(count) for name, count in (line.split("\t") for line in text.splitlines())}


def library(bench: Bench) -> None:
    """the C library's instructions and bytes, beside those of release 0.1"""
    before = read_costs((bench.sources / "costs.tsv").read_text())
    after = read_costs(output_of(bench, bench.sources / "costs.c"))
    for name, count in before.items():
        verdict(f"{name}: {after[name]} / {count}", after[name] / count, at_most=0.7)
    verdict("geometric mean", geometric_mean([after[name] / before[name] for name in before]), at_most=0.333)

    transfer = bench.sources.parent / "tests/c/processes/transfer.c"
    ticks = int(output_of(bench, "--mesh", "2x1", transfer))
    verdict("ticks for a word of a long message", ticks, at_most=16)

    source = bench.scratch / "hello.c"
    source.write_text(HELLO)
    for level, size in HELLO_BYTES.items():
        grown = bench.make("hello.nop", bench.build / "nopcc", level, source).stat().st_size
        verdict(f"hello with printf at {level}: {grown} / {size} bytes", grown / size, at_most=1.1)
