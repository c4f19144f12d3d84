"""The module of each public name, for those who must find one without importing them all."""

_SUBJECTS = {
    "allocation": ["allocate"],
    "assessment": ["assess", "check", "demo", "init"],
    "audit": ["audit"],
    "catch_at_age": ["msyr", "vpa"],
    "catch_limits": ["limit"],
    "hitter_fitter": ["fit", "hit"],
    "prewhaling": ["prewhaling"],
    "projection": ["project"],
    "selectivity": ["selectivity"],
    "simulation": ["simulate"],
    "surveys": ["index", "power", "trend"],
    "trials": ["trial"],
    "yields": ["yield_curve"],
}
MODULES = {
    "Result": "results.result",
    "load": "results.loading",
    "example": "analyses.example",
    "report": "analyses.report",
    "serve": "web.serve",
} | {name: f"analyses.{subject}.{name}" for subject, names in _SUBJECTS.items() for name in names}
