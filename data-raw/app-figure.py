"""Takes the README's picture of the app. It needs Pillow, and what
`make test-browser` installs. Run from the package's root:

    R_LIBS=.build/library /usr/bin/python3 data-raw/app-figure.py
"""

import io
import sys
import tempfile

from PIL import Image

sys.path.insert(0, "tests/browser")
from page import Page, serve

with serve() as address, tempfile.TemporaryDirectory() as folder:
    page = Page(address, folder)
    try:
        page.see("#trials", "per scenario")
        page.settle()
        picture = Image.open(io.BytesIO(page.browser.get_screenshot_as_png()))
    finally:
        page.close()

small = picture.convert("RGB").quantize(64, Image.Quantize.MEDIANCUT)
small.save("man/figures/app.png", optimize=True)
