"""Duewise. `streamlit run app.py` imports this file once, for the server, and runs it for every page."""

import streamlit as st

if __name__ == "__main__":
    from ui import shell

    shell.run()
else:
    from ui.server import hooks

    app = st.App(
        __file__,
        routes=hooks.ROUTES,
        middleware=hooks.MIDDLEWARE,
        lifespan=hooks.lifespan,
        on_script_error=hooks.report,
    )
