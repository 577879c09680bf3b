"""A report in the browser."""

from contextlib import contextmanager


@contextmanager
def opened(browser, path, width=1280, all_charts=True):
    """The page, by default with all its charts drawn. It must give no error, open no dialog and fetch nothing."""
    page, trouble = browser.new_page(viewport={"width": width, "height": 800}), []
    page.on("console", lambda message: message.type in ("error", "warning") and trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: trouble.append(dialog.message) or dialog.dismiss())
    page.on("request", lambda request: request.url.startswith(("data:", path.as_uri())) or trouble.append(request.url))
    page.set_default_timeout(300_000)
    page.goto(path.as_uri())
    if all_charts:
        page.evaluate("window.dispatchEvent(new Event('beforeprint'))")
        page.wait_for_function(
            "() => [...document.querySelectorAll('.chart:not([hidden])')].every((c) => c.querySelector('svg'))"
        )
        page.evaluate("window.dispatchEvent(new Event('afterprint'))")
    yield page
    page.close()
    assert trouble == []


def traces(page, chart):
    return {trace.get("name"): trace for trace in page.eval_on_selector(chart, "(element) => element.data")}


def panel(title):
    return f"article:has(h3:text-is('{title}')) .view:not([hidden])"
