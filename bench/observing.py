"""What the reports and traces cost."""

from dataclasses import replace

from timing import Argument, Bench, Command, verdict


def observing(bench: Bench) -> None:
    """halo.c on 24x24 with each report, beside a plain run"""
    image = bench.make("halo40.nop", bench.build / "nopcc", "-g", "-DSTEPS=40", bench.sources / "halo.c")
    line: list[Argument] = [
        bench.build / "nopsim",
        "--init",
        image,
        "--mesh",
        "24x24",
        "--boot",
        "processors",
    ]
    plain = Command(line, "corner 181861\n")
    four = ["--only-processors", "0,299-300,575"]
    options: dict[str, list[Argument]] = {
        "report": ["--report", bench.scratch / "report.html"],
        "profile": ["--profile", bench.scratch / "profile.out"],
        "tables": ["--tables", bench.scratch / "tables"],
        "timeline of four processors": ["--timeline", bench.scratch / "timeline.json", *four],
        "traces of them for 1,000 ticks": ["-t", "-l", "-x", *four, "--only-ticks", "100000-100999"],
    }
    limits = {"report": 3, "profile": 3, "timeline of four processors": 2}
    commands = {name: replace(plain, arguments=[*line, *more]) for name, more in options.items()}
    results = bench.race({"plain": plain, **commands}, rounds=7, show=True)
    for name in options:
        verdict(f"{name} / plain", results[name].seconds / results["plain"].seconds, at_most=limits.get(name))
