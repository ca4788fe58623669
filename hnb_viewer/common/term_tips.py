"""Tooltips that explain, from the glossary, the terms under the pointer."""

import html
from collections.abc import Callable
from typing import Any

import numpy as np
from qtpy.QtCore import QEvent, QObject, QPoint, QPointF, QRect, Qt
from qtpy.QtGui import QTextDocument
from qtpy.QtWidgets import QLabel, QToolTip, QWidget

from hnb_viewer.common.glossary import terms_in

_MAX_TERMS = 3  # in one tooltip, which then still has the size of a short paragraph
_REACH = 12  # pixels that the pointer may move before the tooltip goes


def show_terms(widget: QWidget, event: Any, text: str, near: int = 0) -> bool:
    """Answer a widget's ToolTip event with the terms of a text. Return whether it has any."""
    terms = terms_in(text, near)[:_MAX_TERMS]
    if terms:
        tip = "".join(f"<p><b>{t.name}.</b> {html.escape(t.meaning)}</p>" for t in terms)
        around = QRect(event.pos(), event.pos()).adjusted(-_REACH, -_REACH, _REACH, _REACH)
        QToolTip.showText(event.globalPos(), tip, widget, around)
    return bool(terms)


class LabelTips(QObject):
    """Serves every label within a widget: Qt passes up the event of one that has no tooltip."""

    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() != QEvent.Type.ToolTip:
            return False
        if not isinstance(label := watched.childAt(event.pos()), QLabel):
            return False
        return show_terms(watched, event, *_text_at(label, label.mapFrom(watched, event.pos())))


class CanvasTips(QObject):
    """Serves the captions on napari's canvas. `text_at` gives that at a point of the world."""

    def __init__(self, parent: QObject, viewer: Any, text_at: Callable[[Any], str]) -> None:
        super().__init__(parent)
        self._viewer, self._text_at = viewer, text_at

    def eventFilter(self, watched: Any, event: Any) -> bool:
        viewer = self._viewer
        if event.type() != QEvent.Type.ToolTip or viewer.dims.ndisplay != 2:
            return False
        camera, from_centre = viewer.scene.camera, event.pos() - watched.rect().center()
        position = camera.center[-2:] + np.array([from_centre.y(), from_centre.x()]) / camera.zoom
        return show_terms(watched, event, self._text_at(position))


def _text_at(label: QLabel, point: QPoint) -> tuple[str, int]:
    """Return a label's text without markup, and about which of its characters is at a point."""
    document, area = QTextDocument(), label.contentsRect()
    is_plain = label.textFormat() == Qt.TextFormat.PlainText
    (document.setPlainText if is_plain else document.setHtml)(label.text())
    document.setDefaultFont(label.font())
    document.setDocumentMargin(0)
    document.setTextWidth(area.width())
    place = QPointF(point - area.topLeft())
    return document.toPlainText(), document.documentLayout().hitTest(
        place, Qt.HitTestAccuracy.FuzzyHit
    )
