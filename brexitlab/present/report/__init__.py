"""The report: one self-contained page that a reader can follow without the papers."""

from brexitlab.present.report.page import check_report_destination, report, write_report

__all__ = ["check_report_destination", "report", "write_report"]
