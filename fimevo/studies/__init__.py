"""Studies: variants run on problems, stored as they end, and compared in tables, plots and a report."""

from fimevo.studies.running import Study, run_study

__all__ = ["Study", "run_study"]
