"""The Gantt chart in the browser, where it pans, zooms and takes drags without the server."""
