"""The box in which a visitor pastes or uploads a gate or an algebra."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import panel as pn
import panel_material_ui as pmui

from hopfviz.core.errors import InputError, NoAlgebra
from hopfviz.dashboard.controls import toolbar
from hopfviz.dashboard.controls.upload import Upload
from hopfviz.dashboard.controls.widgets import FIELD, Control, hint
from hopfviz.dashboard.figure.live import LiveFigure
from hopfviz.dashboard.session.runner import Runner
from hopfviz.dashboard.session.store import Store
from hopfviz.dashboard.tabs.algebra.facts import Facts
from hopfviz.models.any_gate import AnyGate
from hopfviz.models.base import Model
from hopfviz.models.files import model_from_bytes, model_to_bytes
from hopfviz.models.network_files import only_a_network

_LONGEST_PASTE = 2_000_000
"""Characters in the box. Much more would not pass through the websocket."""

_FILES = "Upload takes .npy, .mat, .xlsx, .qasm, .csv, .txt and .json files."

EXAMPLES = {
    "iSWAP (Mathematica)": "{{1, 0, 0, 0}, {0, 0, I, 0}, {0, I, 0, 0}, {0, 0, 0, 1}}",
    "Hadamard (MATLAB)": "[0.7071 0 0.7071 0; 0.7071 0 -0.7071 0; 0 1 0 0; 0 0 0 -1]",
    "D5 (formulas)": "[[0,0,1,0], [1,0,0,0], [0,exp(2*pi*i/5),0,0], [0,0,0,exp(-2*pi*i/5)]]",
    "XXZ (any angle)": "[[1,0,0,0], [0,0,exp(0.7*i),0], [0,exp(0.7*i),0,0], [0,0,0,1]]",
    "CNOT (no algebra)": "[[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]]",
}


class OwnModel(pn.viewable.Viewer):
    """What is accepted here becomes the model of every tab. What is refused changes nothing.

    An algebra that gives a network but no circuit is described under the box.
    """

    def __init__(self, store: Store, sender: LiveFigure) -> None:
        super().__init__()
        self._store, self._sender = store, sender
        self.box = pmui.TextAreaInput(
            label="Paste your own gate or algebra",
            placeholder="A matrix from NumPy, MATLAB, Mathematica or a spreadsheet; OpenQASM; JSON",
            rows=2,
            resizable=False,
            max_length=_LONGEST_PASTE,
            **FIELD,
        )
        button: dict[str, Any] = {"size": "small", "margin": (6, 4, 0, 4), "width": 130}
        self.solve = pmui.Button(label="Find its algebra", on_click=self._use_text, **button)
        self.examples = pmui.MenuButton(
            label="Examples",
            items=[{"label": name} for name in EXAMPLES],
            variant="outlined",
            **button,
        )
        self.examples.on_click(self._pick_example)
        self.save = pmui.Button(
            label="Save algebra", icon="download", variant="outlined", on_click=self._save, **button
        )
        self.upload = Upload(
            self.use_file, width=130, sizing_mode=None, margin=button["margin"], label="Upload"
        )
        self.simulate = pmui.Button(
            label="Simulate it as AnyGate", visible=False, size="small", margin=(4, 8)
        )
        self.simulate.on_click(lambda _: self._choose(self._simulated))
        self._simulated: Callable[[], Model] = AnyGate
        self.control = Control(self.box)
        self.outcome = hint(_FILES)
        self.network = Facts(Runner(store.session))
        self.card = pn.Column(
            self.network.summary,
            self.network.residuals,
            visible=False,
            sizing_mode="stretch_width",
            margin=(4, 8),
            styles={"border": "1px solid var(--mui-palette-divider)", "border-radius": "6px"},
        )
        store.param.watch(lambda _: self._tell(), "model")

    def __panel__(self) -> pn.Column:
        buttons = pn.Column(pn.Row(self.solve, self.upload), pn.Row(self.examples, self.save))
        row = toolbar(self.control, buttons)
        row.styles = {"flex-wrap": "wrap"}  # its refusals are long, and so take room of their own
        return pn.Column(row, self.simulate, self.card, self.outcome, sizing_mode="stretch_width")

    def use_example(self, name: str) -> None:
        """Put an example in the box, and solve it."""
        self.box.value = EXAMPLES[name]
        self._use_text()

    def use_file(self, content: bytes, name: str) -> None:
        """Find the model in a file's content, in the background."""
        self._tell("Looking for the algebra…")
        self._simulated = partial(model_from_bytes, content, name, simulated=True)

        def as_network(error: InputError) -> None:
            find = partial(only_a_network, content, name, error)
            self.network.show_network(find, self._described, self._refused)

        self._choose(partial(model_from_bytes, content, name), as_network)

    def _choose(
        self, build: Callable[[], Model], refused: Callable[[InputError], None] | None = None
    ) -> None:
        self._store.choose_model(build, then=self._accepted, refused=refused or self._refused)

    def _described(self) -> None:
        self._tell(f"The figures below and the other tabs still show {self._store.summary.title}.")
        self.card.visible = True

    def _refused(self, error: InputError) -> None:
        self._tell(refusal=str(error))
        self.simulate.visible = isinstance(error, NoAlgebra)

    def _pick_example(self, item: Any) -> None:
        self.use_example(item["label"])

    def _use_text(self, *_: Any) -> None:
        text = self.box.value_input or self.box.value
        if len(text) >= _LONGEST_PASTE:
            self._tell(refusal="The text is too long for this box; upload it as a file.")
        else:
            self.use_file(text.encode(errors="replace"), "The box")

    def _accepted(self) -> None:
        model = self._store.summary
        verdict = "Certified" if model.bond_dimension else "Simulated"
        self._tell(" ".join([f"{verdict}: every tab now shows {model.title}.", *model.notes]))

    def _save(self, *_: Any) -> None:
        file = Path("algebra.json" if self._store.summary.is_finite else "gate.txt")
        self._sender.download(file.name, partial(model_to_bytes, self._store.model, file.suffix))

    def _tell(self, news: str = "", refusal: str = "") -> None:
        self.network.cancel()
        self.outcome.text, self.card.visible = news or _FILES, False
        self.control.message, self.simulate.visible = refusal, False
