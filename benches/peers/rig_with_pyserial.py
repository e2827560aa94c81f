"""Sends a byte each millisecond, by absolute deadlines, which is the value of the latest line `lick N`."""

import sys
import time

import serial


def main(name: str, steps: int) -> None:
    with serial.Serial(name, 115200, timeout=0) as port:
        lick, unread, began = 0, b"", time.perf_counter()
        for step in range(steps):
            time.sleep(max(0, began + step / 1000 - time.perf_counter()))
            *lines, unread = (unread + port.read(port.in_waiting)).split(b"\n")
            if lines:
                lick = int(lines[-1].split()[1])
            port.write(bytes([lick]))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
