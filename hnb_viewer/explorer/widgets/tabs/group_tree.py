"""The section that shows a class's tree of groups, in a search by class."""

from typing import Any

from qtpy.QtCore import Qt
from qtpy.QtGui import QColor
from qtpy.QtWidgets import QTreeWidgetItem

from hnb_core.analysis.group_tree import GroupNode
from hnb_core.support.wording import counted
from hnb_viewer.common.parts import label, tip
from hnb_viewer.common.style import number
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.teaching.reasons import describe_node, node_state
from hnb_viewer.explorer.widgets.link import ControllerLink
from hnb_viewer.explorer.widgets.panel import Panel
from hnb_viewer.explorer.widgets.tables import compact_tree

_HEADINGS = "members", "upper", "state, cycle", "prior"
_ABOUT = (
    "Every group that this class has had, under the group that it was split from. A group is "
    "pruned when γ passes its upper bound. Click one to see it in the pictures and the Cell tab."
)


class GroupTreePanel(Panel):
    """Builds only the branches that are open, and opens the one to the group on show."""

    def __init__(self, link: ControllerLink) -> None:
        super().__init__(link)
        self.heading, self.tree = label(), compact_tree(_HEADINGS, _ABOUT)
        self.nodes: dict[int, tuple[GroupNode, QTreeWidgetItem]] = {}  # by the groups' numbers
        self._drawn: Any = None
        self.tree.itemExpanded.connect(self._add_children)
        self.tree.itemClicked.connect(self._pick)
        self.add(self.heading, self.tree)

    def draw(self, moment: Moment) -> None:
        if not moment.run.by_class:
            return
        subject = moment.run, moment.focus, moment.cycle, self.link.theme
        if subject != self._drawn:
            self._drawn, self.nodes = subject, {}
            self.tree.clear()
            self._add(self.tree.invisibleRootItem(), moment.group_tree.roots())
        groups = counted(len(moment.history.groups(moment.focus, moment.cycle)), "group")
        self.heading.setText(
            f"{moment.quoted(moment.focus)} is in {groups}. γ = {number(moment.gamma)}"
        )
        for node in moment.group_tree.path(moment.group.middle):
            item = self.nodes[node.group.number][1]
            if node.group.number == moment.group.number:
                self.tree.setCurrentItem(item)
                break
            item.setExpanded(True)

    def _add(self, parent: QTreeWidgetItem, nodes: list[GroupNode]) -> None:
        moment = self.controller.current_moment()
        assert moment.run.shapes is not None
        for node in nodes:
            texts = [f"{node.group.members:,}", number(node.group.upper), node_state(node)]
            texts.append(str(moment.run.shapes.place_in_class(node.group.prior)[0] + 1))
            item = QTreeWidgetItem(parent, texts)
            item.setData(0, Qt.ItemDataRole.UserRole, node.group.number)
            if node.split_at is not None:
                item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
            about = tip(describe_node(moment, node))
            for column in range(len(texts)):
                item.setToolTip(column, about)
                if node.pruned_at is not None:
                    item.setForeground(column, QColor(self.link.theme.muted))
            self.nodes[node.group.number] = node, item

    def _add_children(self, item: QTreeWidgetItem) -> None:
        if not item.childCount():
            node, _ = self.nodes[item.data(0, Qt.ItemDataRole.UserRole)]
            self._add(item, self.controller.current_moment().group_tree.children(node))

    def _pick(self, item: QTreeWidgetItem) -> None:
        row, group = self.controller.current_moment().focus, item.data(0, Qt.ItemDataRole.UserRole)
        self.controller.pick(selected=row, group=group)
