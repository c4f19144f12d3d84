"""The list of commands. `rorqual --help` shows it without importing any of them."""

GROUPS = {
    "Start here": {
        "serve": "Open a page in the browser that leads from spreadsheets to a report",
        "demo": "Assess the bundled bowhead stock and say where the report is",
        "example": "List the examples, or copy one with its tables",
        "init": "Write a commented stock file for your own tables",
        "check": "Validate a stock file and show its tables as understood",
    },
    "Assess a stock": {
        "assess": "Bayesian assessment",
        "fit": "Maximum-likelihood fit, with profiles and a bootstrap",
        "hit": "Find the trajectories that hit an abundance at fixed MSYR",
        "yield": "Yield and stock-recruitment curves",
        "project": "Futures under catches or bycatch",
        "simulate": "Test an estimator on data simulated from a known truth",
    },
    "Give advice": {
        "limit": "A catch limit, Potential Biological Removal or a strike limit",
        "allocate": "Share a subsistence need among species",
        "trial": "Closed-loop trials of catch-limit rules",
    },
    "Catch-at-age": {
        "vpa": "Numbers at age and recruitment, by ADAPT",
        "msyr": "MSYR from a recruitment series",
    },
    "Weigh the evidence": {
        "prewhaling": "Stock size before whaling",
        "selectivity": "Effects of a harvest that selects by age, sex or state",
        "audit": "Check catch records for inconsistencies",
        "trend": "Trend in estimates or sightings",
        "power": "Power of surveys to detect a trend",
        "index": "The N4/P4 abundance series, with its correlations",
    },
    "Take results away": {
        "report": "Write the report of saved results again, or their figures as files",
    },
}
COMMANDS = [name for group in GROUPS.values() for name in group]
WITH_A_REPORT = set(COMMANDS) - {"example", "init", "check", "report", "serve"}


def function_name(command: str) -> str:
    """The public function that a command runs."""
    return "yield_curve" if command == "yield" else command


def overview() -> str:
    """The text of `rorqual --help`."""
    lines = ["Usage: rorqual COMMAND [OPTIONS]", "", "Whale stock assessment and catch limits."]
    for title, commands in GROUPS.items():
        lines += ["", f"{title}:", *(f"  {name:<13}{job}" for name, job in commands.items())]
    lines += [
        "",
        "`rorqual COMMAND --help` explains a command. `rorqual --version` names the release.",
    ]
    return "\n".join(lines)
