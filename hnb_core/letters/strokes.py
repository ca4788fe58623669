"""Find a pen stroke or a rule that runs through a letter and out of its box."""

import numpy as np
from scipy import ndimage

from hnb_core.engine.compiler.jit import kernel
from hnb_core.support.arrays import Array
from hnb_core.support.boxes import EIGHT_NEIGHBOURS, Box, Mask, grow, size_of, window

# A stroke's lengths, over the box's longer side.
_MIN_LENGTH = 1.0
_MIN_OUTSIDE = 0.2  # of both ends together, beyond the box
_MIN_END = 0.04  # of each end
_MIN_INSIDE = 0.95  # within the box, if it leaves at one end only
_MAX_OFF_CENTRE = 0.25  # the furthest that such a stroke passes from the box's centre
_MAX_WIDTH = 0.14
_MIN_SLOPE = 0.25  # of an oblique stroke, from either axis
_MIN_INKED_SHARE = 0.7  # of a path beside the stroke's middle, for it to lie within the stroke

# Strokes are found by a Hough transform over parabolas of these directions and curvatures.
_ANGLES = np.linspace(0, np.pi, 72, endpoint=False)
_BENDS = np.array([0, -0.07, 0.07, -0.14, 0.14])
_CANDIDATES = 12  # The curves with the most votes are followed through the ink.
_MAX_VOTERS = 500  # the most pixels of ink that vote


def find_stroke(ink: Mask, box: Box) -> Mask:
    """Return the band that a stroke covers, which is empty if there is none.

    A stroke is a thin, unbroken, nearly straight line that is as long as the letter and
    goes on well outside its box, which no part of the letter itself can do.
    """
    size = max(size_of(box))
    band = np.zeros(ink.shape, bool)
    if not _runs_out(ink, box):
        return band
    longest = 0.0
    paths, normals = _candidates(ink, box)
    for path, normal, hits in zip(paths, normals, _at(ink, paths), strict=True):
        if np.count_nonzero(hits) <= _MIN_LENGTH * size:
            continue
        runs = ndimage.label(hits)[0]
        run = path[runs == 1 + np.bincount(runs)[1:].argmax()]
        if len(run) <= max(longest, _MIN_LENGTH * size) or not _crosses(run, box):
            continue
        # The stroke is measured across in half pixels, and drawn in quarters to leave no holes.
        across = np.arange(-_MAX_WIDTH * size, _MAX_WIDTH * size, 0.5)
        section = _at(ink, run[:, None] + across[:, None] * normal)
        core = across[section.mean(axis=0) > _MIN_INKED_SHARE]
        if 0 < len(core) / 2 <= _MAX_WIDTH * size:
            longest = len(run)
            wide = np.arange(core[0] - 0.5, core[-1] + 0.75, 0.25)
            dense = np.concatenate([run, (run[1:] + run[:-1]) / 2])
            points = (dense[:, None] + wide[:, None] * normal).reshape(-1, 2)
            band[:] = False
            band[tuple(points.clip(0, np.subtract(ink.shape, 1)).astype(int).T)] = True
    return band


def _runs_out(ink: Mask, box: Box) -> bool:
    """Whether any piece of ink in a box goes on well beyond it, as a stroke must."""
    pieces, count = ndimage.label(ink, EIGHT_NEIGHBOURS)
    near = grow(box, int(_MIN_OUTSIDE * max(size_of(box)) / 3), ink.shape)
    total, inside, within_reach = (
        np.bincount(part.ravel(), minlength=count + 1)[1:]
        for part in (pieces, pieces[window(box)], pieces[window(near)])
    )
    return bool(((inside > 0) & (total > within_reach)).any())


def _crosses(run: Array, box: Box) -> bool:
    """Whether a line leaves a box as no part of a letter does.

    It must leave at both ends, or else lie obliquely across the middle of the whole box. A serif
    that touches the next letter does neither, and nor does a Q's tail with the foot of its bowl.
    """
    within = np.flatnonzero(((run >= box[:2]) & (run < box[2:])).all(axis=1))
    if not len(within):
        return False
    ends = np.array([within[0], len(run) - 1 - within[-1]]) / max(size_of(box))
    extent = np.abs(run[-1] - run[0])
    is_oblique = extent.min() > _MIN_SLOPE * extent.max()
    spans_box = len(within) >= _MIN_INSIDE * max(size_of(box))
    off_centre = np.hypot(*(run - np.add(box[:2], box[2:]) / 2).T).min() / max(size_of(box))
    crosses = ends.min() >= _MIN_END or (is_oblique and spans_box and off_centre <= _MAX_OFF_CENTRE)
    return bool(ends.sum() >= _MIN_OUTSIDE and crosses)


def _candidates(ink: Mask, box: Box) -> tuple[Array, Array]:
    """Return the parabolas that most ink lies on, as points a pixel apart, and their normals."""
    size = max(size_of(box))
    centre = np.add(box[:2], box[2:]) / 2
    points = np.argwhere(ink) + 0.5
    points = points[:: len(points) // _MAX_VOTERS + 1] - centre
    tangents = np.stack([np.sin(_ANGLES), np.cos(_ANGLES)], axis=1)
    normals = tangents[:, ::-1] * (1, -1)
    along, across = tangents @ points.T, normals @ points.T
    reach = int(np.hypot(*ink.shape)) + size
    votes = np.zeros((len(_BENDS) * len(_ANGLES), 2 * reach), np.int16)
    _vote(along, across, _BENDS / size, votes)
    votes += np.roll(votes, 1)
    curves = np.argsort(-votes.max(axis=1), kind="stable")[:_CANDIDATES, None]
    bend, angle = divmod(curves, len(_ANGLES))
    places = np.arange(-1.5 * size, 1.5 * size)
    offsets = votes[curves].argmax(axis=2) - reach + _BENDS[bend] / size * places**2
    paths = centre + places[:, None] * tangents[angle] + offsets[..., None] * normals[angle]
    return paths, normals[angle[:, 0]]


@kernel
def _vote(along: Array, across: Array, bends: Array, votes: Array) -> None:
    """Count the points at each offset from each curve. Offset 0 is in the middle of a row."""
    reach = votes.shape[1] // 2
    for curve in range(len(votes)):
        bend, angle = divmod(curve, len(along))
        for point in range(along.shape[1]):
            offset = across[angle, point] - bends[bend] * along[angle, point] ** 2
            votes[curve, np.uint64(min(max(int(offset + reach), 0), 2 * reach - 1))] += 1


def _at(ink: Mask, points: Array) -> Mask:
    """Look up the ink under some points; there is none outside the image."""
    index = np.floor(points).astype(int)
    within = ((index >= 0) & (index < ink.shape)).all(axis=-1)
    found: Mask = ink[index[..., 0] * within, index[..., 1] * within] & within
    return found
