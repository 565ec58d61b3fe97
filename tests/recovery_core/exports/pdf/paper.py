"""PDFs as a reader sees them."""

import pypdfium2

from recovery_core.exports import export_plan


def read(content):
    """Each page, with its text on one line."""
    return [(page, " ".join(page.get_textpage().get_text_range().split())) for page in pypdfium2.PdfDocument(content)]


def printed(plan, **options):
    return read(export_plan(plan, ".pdf", **options))


def having(pages, words):
    return [(page, text) for page, text in pages if words in text]
