import asyncio
import socket
from concurrent.futures import ThreadPoolExecutor

from starlette.responses import PlainTextResponse

from ui.server import listening


async def answer_after_a_failed_accept():
    listening.keep_listening(PlainTextResponse("still here"))
    listener = socket.create_server(("127.0.0.1", 0))
    address = listener.getsockname()
    # What Windows' loop does when a connection is broken off while it is being accepted.
    context = {"message": "Accept failed on a socket", "exception": OSError(64, "gone"), "socket": listener}
    asyncio.get_running_loop().call_exception_handler(context)
    listener.close()
    await asyncio.sleep(0)  # one turn of the loop
    reader, writer = await asyncio.open_connection(*address)
    writer.write(b"GET / HTTP/1.0\r\n\r\n")
    answer = await reader.read()
    writer.close()
    return answer


def test_the_server_listens_again_when_the_loop_has_closed_its_socket():
    with ThreadPoolExecutor() as apart:  # Playwright may have a loop running in this thread
        answer = apart.submit(asyncio.run, asyncio.wait_for(answer_after_a_failed_accept(), 30)).result()
    assert answer.endswith(b"still here")
