"""The web server around Streamlit: who may come in, and the routes that are our own."""
