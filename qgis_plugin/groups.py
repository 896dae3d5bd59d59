"""The groups of the layer tree, each of which holds one run's results."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qgis.core import QgsLayerTreeLayer, QgsMapLayerLegendUtils, QgsProject, QgsRasterLayer, QgsVectorLayer

from .host import say
from .layers import Layer, file_of

_RANK, _RUN = "pivot_gis/rank", "pivot_gis/run"
_REMARK = "pivot_gis/remark"  # the words that were added to a group's title, in the language of that day
_RELEASED_REMARKS = (" – out of date", " – desatualizado")  # as added up to 0.2.0, which stored no such property


def result_groups(project: Any) -> list[Any]:
    """Wherever the user has moved them."""
    return [group for group in project.layerTreeRoot().findGroups(True) if group.customProperty(_RUN)]


def place(project: Any, layer: Any, run: str, title: str, rank: int, visible: bool) -> None:
    """Move a project's layer into its `run`'s group, below those of lower `rank`. A group that this empties goes."""
    root = project.layerTreeRoot()
    old = root.findLayer(layer.id())
    group = next((group for group in result_groups(project) if group.customProperty(_RUN) == run), None)
    if group is None:
        group = root.insertGroup(0, title)
        group.setCustomProperty(_RUN, run)
    node = QgsLayerTreeLayer(layer)
    node.setCustomProperty(_RANK, rank)
    node.setItemVisibilityChecked(visible)
    hide_band_name(node)
    group.insertChildNode(sum(int(child.customProperty(_RANK, -1)) < rank for child in group.children()), node)
    node.setExpanded(visible)
    if isinstance(old, QgsLayerTreeLayer):
        (left := old.parent()).removeChildNode(old)
        if left.customProperty(_RUN) and not left.children():
            left.parent().removeChildNode(left)
    group.setExpanded(False)  # an empty group is drawn closed whatever it says, so open it anew
    group.setExpanded(True)


def hide_band_name(node: Any) -> None:
    """A raster's legend opens with its band's name, which is in English."""
    layer = node.layer()
    if isinstance(layer, QgsRasterLayer) and (count := len(layer.legend().createLayerTreeModelLegendNodes(node))) > 1:
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, [*range(1, count)])


def load(folder: Path, layers: Iterable[Layer], title: str) -> list[Any]:
    """Add those of these layers that the folder holds, in one group and top first."""
    project, loaded = QgsProject.instance(), []
    for rank, one in enumerate(layers):
        if (folder / one.file).is_file():
            layer = (QgsVectorLayer if one.table else QgsRasterLayer)(one.uri(folder), one.label)
            loaded.append(project.addMapLayer(layer, False))
            place(project, layer, str(folder), title, rank, one.visible)
    return loaded


def unload(folder: Path) -> str | None:
    """Take out what `load` added, since Windows cannot replace an open file. Returns the group's title, if it was there."""
    project, title = QgsProject.instance(), None
    for group in result_groups(project):
        layers = [node.layer() for node in group.findLayers() if node.layer()]
        own = [
            one for one in layers if (file := file_of(one)) and file.parent == folder.resolve() and not one.isEditable()
        ]
        if own:
            title = group.name()
            project.removeMapLayers([layer.id() for layer in own])
            if not group.children():
                group.parent().removeChildNode(group)
    return title


def hide_under(home: Path, start: str = "", is_outdated: bool = False) -> None:
    """Untick the groups of the folders in `home` whose names have this `start`, and title them out of date if they are."""
    for group in result_groups(QgsProject.instance()):
        files = filter(None, (file_of(node.layer()) for node in group.findLayers() if node.layer()))
        if any(file.parent.parent == home.resolve() and file.parent.name.startswith(start) for file in files):
            group.setItemVisibilityChecked(False)
            group.setExpanded(False)
            if is_outdated:
                remark = f" – {say('out of date')}"
                group.setName(_without_remarks(group) + remark)
                group.setCustomProperty(_REMARK, remark)


def _without_remarks(group: Any) -> str:
    title, remarks = str(group.name()), (group.customProperty(_REMARK), *_RELEASED_REMARKS)
    while remark := next((one for one in remarks if one and title.endswith(one)), None):
        title = title.removesuffix(remark)
    return title
