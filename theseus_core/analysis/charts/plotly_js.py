"""plotly.js, from the installed plotly, for pages that draw our charts."""

import re
from importlib.resources import files

_OPENS, _BODY, _CLOSES = (
    b"(\n function(root, factory) {",
    b'"use strict";var Plotly=(()=>{',
    b"return Plotly;\n}));",
)

_REGISTERS_ALL = re.compile(rb"\.register\(\[((?:[\w$]+\(\),?){20,})\]\)")
_REGISTERS_OURS = b""".register(((loaders) => {
  const modules = [];
  const has = (type) => modules.some(({ name }) => name === type);
  const ours = ["bar", "heatmap", "contour"];
  while (loaders.length && !ours.every(has)) modules.push(loaders.shift()());
  return modules;
})([%s]))"""


def plotly_script() -> bytes:
    """The script without its module wrapper, which would make a browser parse all 5 MB twice.

    If the wrapper is not the expected one, the script is returned unchanged.
    """
    script = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    opens, body, closes = script.find(_OPENS), script.find(_BODY), script.rfind(_CLOSES)
    if not 0 <= opens < body < closes or body - opens > 500:
        return script
    return (
        script[:opens]
        + b'"use strict";var Plotly=(function(){'
        + script[body + len(_BODY) : closes]
    )


def plotly_script_for_our_pages() -> bytes:
    """The same, but it loads trace types only until it has ours, in a third of the time.

    A notebook gets the whole script, because other figures on its page may use it.
    """
    return _REGISTERS_ALL.sub(
        lambda found: _REGISTERS_OURS % found[1].replace(b"()", b""), plotly_script()
    )
