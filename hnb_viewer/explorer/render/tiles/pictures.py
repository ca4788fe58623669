"""The pictures of a moment. The canvas and the exports both start here."""

from collections.abc import Callable, Iterable

from hnb_core.problems.shapes import ShapeProblem
from hnb_viewer.explorer.model.moment import Moment
from hnb_viewer.explorer.render.tiles import fields, groups, maps, partitions
from hnb_viewer.explorer.render.tiles.picture import PARTITION, Picture


def _poses(moment: Moment, problem: ShapeProblem) -> Picture:
    return (groups.class_poses if moment.run.by_class else maps.pose_map)(moment, problem)


_BUILDERS: dict[str, Callable[[Moment, ShapeProblem], Picture | list[Picture]]] = {
    "scan": fields.scan,
    "rates": fields.success_rates,
    "field": fields.input_field,
    "prior": fields.prior,
    "versus prior": fields.versus_prior,
    "sum": fields.logit_sum,
    "segmentation": fields.segmentation,
    "pairs": partitions.sorted_pairs,
    "discrete": partitions.discrete,
    "semidiscrete": partitions.semidiscrete,
    "partition": partitions.partition,
    "partitions": partitions.partitions,
    "group": groups.group,
    "poses": _poses,
    "splits": maps.splits,
    "difference": maps.difference,
}


def pictures_of(moment: Moment, names: Iterable[str]) -> list[Picture]:
    """Build the pictures that have these names in `model.views`."""
    pictures = []
    for name in names:
        assert moment.run.shapes is not None
        built = _BUILDERS[name](moment, moment.run.shapes)
        for picture in built if isinstance(built, list) else [built]:
            # Of several partitions, the spotlight falls on that of the selected hypothesis.
            chosen = picture.kind != PARTITION or moment.picks.selected in (None, picture.row)
            picture.spotlit = name == moment.look.spotlight and chosen
            pictures.append(picture)
    return pictures
