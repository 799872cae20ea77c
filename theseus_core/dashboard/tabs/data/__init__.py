"""The Your data tab. Files stay in the kernel's memory; nothing is written on the server."""
