"""Each workaround still takes hold in the installed libraries, and no other file has one.

Those that need a server are tested in ``test_serving.py`` and in the browser.
"""

import ast
import asyncio
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from unittest.mock import Mock

import holoviews as hv
import panel as pn
import panel_material_ui as pmui
import pytest
from bokeh.core.has_props import HasProps
from bokeh.document import Document
from bokeh.models import Div
from bokeh.util import callback_manager
from panel.custom import JSComponent
from panel.io import document as sending
from panel.io.state import set_curdoc

from hopfviz.dashboard import workarounds
from hopfviz.dashboard.figure import frame
from hopfviz.dashboard.figure.frame import Frame
from hopfviz.dashboard.theme import style_sheet

PATIENCE = 60
PACKAGE = Path(workarounds.__file__).parents[1]
LIBRARY_CLASSES = [JSComponent, pn.Column, pn.pane.HTML, pn.viewable.Viewer, pmui.Page]
THEIRS = {name for base in LIBRARY_CLASSES for name in dir(base)}


def private_names(source):
    """The private names in a module that are not its own, or that override a library's."""
    nodes = list(ast.walk(ast.parse(source)))
    attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    own |= {
        node.attr
        for node in attributes
        if isinstance(node.ctx, ast.Store) and ast.unparse(node.value) == "self"
    }
    used = {node.attr for node in attributes}
    for node in nodes:
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("attr"):
            used |= {a.value for a in node.args[1:2] if isinstance(a, ast.Constant)}
        elif isinstance(node, ast.Import | ast.ImportFrom):
            paths = [f"{getattr(node, 'module', '')}.{alias.name}" for alias in node.names]
            used |= {part for path in paths if "hopfviz" not in path for part in path.split(".")}
    bases = " ".join(ast.unparse(b) for n in nodes if isinstance(n, ast.ClassDef) for b in n.bases)
    overrides = own & THEIRS if re.search(r"\b(pn|pmui|hv)\.|Component", bases) else set()
    found = (used - own - {"_asdict", "_replace", "_exit"}) | overrides
    return {name for name in found if name.startswith("_") and not name.endswith("__")}


def test_no_other_file_uses_a_private_name():
    paths = [
        path for part in ("dashboard", "plots", "cli") for path in (PACKAGE / part).rglob("*.py")
    ]
    found = {path: private_names(path.read_text(encoding="utf-8")) for path in paths}
    ours = found.pop(Path(workarounds.__file__))
    assert {"_debounce", "_patch_datamodel_ref", "_unwatch_session", "_tornado"} <= ours
    assert not {path: names for path, names in found.items() if names}


def test_a_component_gets_its_script_and_style_and_can_be_sent_a_message():
    component, document, events = Frame(), Document(), []
    document.add_root(root := component.get_root(document))
    assert root.esm.index("function build_frame") < root.esm.index("export function render")
    assert root.esm.count("export ") == 1 and "import " not in root.esm
    sheets = [getattr(sheet, "css", sheet) for sheet in root.stylesheets]
    assert style_sheet(Path(frame.__file__).with_name("surround.css")) in sheets
    document.on_change(events.append)
    component.send({"problem": "none"})
    assert [event.msg_data.data for event in events] == [{"problem": "none"}]


def test_a_components_models_are_tagged_once(monkeypatch):
    walks, walk = [], JSComponent._patch_datamodel_ref
    counted = staticmethod(lambda *args, **kwargs: walks.append(walk(*args, **kwargs)))
    monkeypatch.setattr(JSComponent, "_patch_datamodel_ref", counted)
    component = Frame()
    root = component.get_root(Document())
    component.heading = "New"
    assert (root.data.heading, len(walks)) == ("New", 1)


def test_an_edit_is_acted_on_with_no_delay():
    def delay(widget):
        document = Mock()
        widget._server_change(document, "root", None, "value", 0, 1)
        return document.add_timeout_callback.call_args.args[1]

    assert delay(pmui.IntSlider(value=0)) > 0
    assert delay(workarounds.undebounced(pmui.IntSlider(value=0))) == delay(Frame()) == 0


def test_the_page_has_no_location_is_never_busy_and_leaves_plots_alone():
    plain, ours = pmui.Page(), workarounds.Page()
    with pn.util.edit_readonly(pn.state):
        pn.state.busy = True
        assert (plain.busy, ours.busy) == (True, False)
        pn.state.busy = False
    roots = [page.server_doc(Document()).roots for page in (plain, ours)]
    assert ["Location" in {type(root).__name__ for root in some} for some in roots] == [True, False]
    script = (files("panel_material_ui") / "utils.js").read_text(encoding="utf-8")
    checks = "".join(line for line in script.splitlines() if "custom_theme" in line)
    spared = roots[1][0].data._custom_theme
    assert spared and all(f'"{name}"' in checks for name in spared)


def test_a_batch_drops_the_changes_to_a_part_that_has_left_the_page(monkeypatch):
    @contextmanager
    def hold():  # Panel's own sends nothing to a page that no browser is connected to
        document.hold()
        yield
        document.unhold()

    monkeypatch.setattr(pn.io, "hold", hold)
    document, (gone, kept), events = Document(), (Div(), Div()), []
    document.add_root(gone), document.add_root(kept)
    document.on_change(events.append)
    with set_curdoc(document), workarounds.batched():
        gone.text = kept.text = "changed"
        document.remove_root(gone)
        assert not events
    assert [event.model for event in events if hasattr(event, "attr")] == [kept]


@pytest.mark.parametrize("gap", range(5))
def test_a_message_queued_as_the_sender_finishes_is_still_sent(gap, monkeypatch):
    sent, both = [], asyncio.Event()

    def write(connection, msg):
        sent.append(msg)
        if len(sent) == 2:
            both.set()
        return [asyncio.ensure_future(asyncio.sleep(0))]

    monkeypatch.setitem(sending.extra_socket_handlers, object, write)
    document, connection = Document(), Mock(_socket=object())

    def queue_another():
        sending.schedule_write_events(document, [connection], [])
        workarounds._see_sent(document)

    async def serve():
        sending.schedule_write_events(document, [connection], [])
        for _ in range(gap):
            await asyncio.sleep(0)
        asyncio.get_running_loop().call_soon(queue_another)
        await asyncio.wait_for(both.wait(), PATIENCE)

    with ThreadPoolExecutor(1) as pool:  # Playwright may have an event loop in this thread
        pool.submit(asyncio.run, serve()).result()
    assert len(sent) == 2


def test_a_redraw_walks_through_the_pages_models_only_while_it_is_frozen(monkeypatch):
    document, frames, walks = Document(), hv.streams.Counter(), []
    live = hv.DynamicMap(lambda counter: hv.Curve([0, counter]), streams=[frames])
    plot = hv.renderer("bokeh").instance(mode="server").get_plot(live, doc=document)
    document.add_root(plot.state)
    monkeypatch.setattr(document.models, "recompute", lambda: walks.append(1))
    with workarounds.unfrozen(document):
        frames.event()
    assert not walks
    frames.event()
    assert walks


def test_a_plot_leaves_no_hook_on_its_document():
    document = Document()
    plot = hv.renderer("bokeh").instance(mode="server").get_plot(hv.Curve([0, 1]), doc=document)
    assert document.session_destroyed_callbacks
    workarounds.drop_session_hook(plot)
    assert not document.session_destroyed_callbacks


def test_bokeh_is_spared_its_repeated_work(monkeypatch):
    for owner, name in [(callback_manager, "_check_callback"), (HasProps, "_overridden_defaults")]:
        monkeypatch.setattr(owner, name, vars(owner)[name])  # so that it is put back
    defaults = Div._overridden_defaults()
    with pytest.raises(ValueError, match="signature"):
        Div().on_change("text", lambda: None)
    workarounds.spare_repeated_work()
    Div().on_change("text", lambda: None)
    assert defaults == Div._overridden_defaults() is Div._overridden_defaults()
