"""The verdict as a notebook shows it."""

from gascvx.report.content.answer import answer
from gascvx.report.rendering import render
from gascvx.results.result import ResultData


def summary_html(result: ResultData) -> str:
    """An HTML fragment with no script and no style sheet, for light and dark themes alike."""
    return render("summary.html", result=result, answer=answer(result))
