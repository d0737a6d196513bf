"""A progress bar on stderr, which leaves stdout to the data."""

from collections.abc import Iterator
from contextlib import contextmanager

from hopfviz.core.work import watching


@contextmanager
def progress_bar(title: str) -> Iterator[None]:
    """Show the progress of the work done inside, in a terminal or notebook but not in a log."""
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress

    console = Console(stderr=True)
    if not (console.is_terminal or console.is_jupyter):
        yield
        return
    with Progress(console=console, transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(escape(title), total=1.0)
        with watching(lambda done: bar.update(task, completed=done)):
            yield
