"""Duewise. Start it with `streamlit run app.py`."""

from ui import shell

if __name__ == "__main__":
    shell.run()
