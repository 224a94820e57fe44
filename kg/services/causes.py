"""How a library's own English is shown to someone who reads another language."""

from kg.core.translation import Message, pgettext


def technical_detail(error: object) -> Message:
    """An error's text. Unless it is one of our messages, a translation quotes it as a detail."""
    text = str(error)
    return text if isinstance(text, Message) else pgettext("technical detail", "{text}", text=text)
