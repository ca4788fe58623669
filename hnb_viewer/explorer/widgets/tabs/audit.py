"""The section that audits a run, and leads to the bounds that fail."""

from hnb_core.comparison.audit import notable
from hnb_viewer.common.parts import button, label
from hnb_viewer.explorer.control.comparisons import show_violation, start_audit
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.model.names import unbroken
from hnb_viewer.explorer.teaching.audits import describe_audit, violation_rows
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.tables import Grid

_NO_AUDIT = "Check every bound of this run against the exact value."
_REFUTED = "An earlier audit of these bounds failed. Audit this run to see whether they fail in it."
_VIOLATIONS = "The first false bounds, and the largest. Click one to go to its cycle and its cell"


class AuditPanel(Panel):
    """Checks the run against the exact evidence."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.text, self.violations = label(_NO_AUDIT), Grid(_VIOLATIONS)
        self.start = button("Audit this run", _NO_AUDIT, link.act(start_audit, self.controller))
        self.add(self.start, self.text, self.violations)
        self.violations.hide()
        self.violations.cellClicked.connect(lambda line, _: link.act(self._show, line)())

    def draw(self, moment: Moment) -> None:
        report, refuted = moment.run.audit, moment.state.rows.soundness.refuted
        self.violations.setVisible(report is not None and not report.sound)
        if report is None:
            self.text.setText(_REFUTED if refuted else _NO_AUDIT)
            return
        self.text.setText(unbroken(describe_audit(moment, report)))
        self.violations.fill(*violation_rows(moment, report))

    def _show(self, line: int) -> None:
        report = self.controller.current_run().audit
        assert report is not None
        violation = notable(report.violations)[line]
        show_violation(self.controller, violation)
        if violation.cell is not None:
            self.link.tab_wanted.emit("Cell")
