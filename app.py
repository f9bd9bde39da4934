"""Duewise. `streamlit run app.py` imports this file once, for the server, and runs it for every page."""

import streamlit as st

if __name__ == "__main__":
    from ui import shell

    shell.run()
else:
    from ui import server

    app = st.App(
        __file__,
        routes=server.ROUTES,
        middleware=server.MIDDLEWARE,
        lifespan=server.lifespan,
        on_script_error=server.report,
    )
