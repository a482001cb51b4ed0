"""Run `musim`, with every attempt to look up or reach another host stopped and written to the file NETWORK_LOG."""

import os
import socket
import sys

_LOCAL = ("localhost", "127.0.0.1", "::1", None)


def watch(event, arguments):
    if event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    elif event in ("socket.connect", "socket.sendto") and arguments[0].family in (socket.AF_INET, socket.AF_INET6):
        host = arguments[1][0]
    else:
        return
    with open(os.environ["NETWORK_LOG"], "a") as log:
        print("local" if host in _LOCAL else f"outside {host}", file=log)
    if host not in _LOCAL:
        raise OSError("This test allows no outside host.")


if __name__ == "__main__":
    sys.addaudithook(watch)
    socket.getaddrinfo("localhost", None)  # So that the log shows the watch to be working.
    from forecasting.cli import main

    main()
