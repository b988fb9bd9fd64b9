"""A progress bar for commands that render documents."""

from sap.documents.storage import store_missing


def store_missing_with_bar(*, for_export: bool = False) -> int:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    # No refresh thread: the renderers are forked from this process.
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), auto_refresh=False, transient=True) as bar:
        job = bar.add_task("Rendering documents", total=None)
        return store_missing(
            lambda done, total: bar.update(job, completed=done, total=total, refresh=True), for_export=for_export
        )
