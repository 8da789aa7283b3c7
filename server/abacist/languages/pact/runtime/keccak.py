"""Keccak-256, as Ethereum uses it. Python's `sha3_256` pads its input differently, so it gives other digests."""

_RATE = 136  # Bytes of input for each permutation.
_MASK = 2**64 - 1
_ROUNDS = 24


def keccak256(data: bytes) -> bytes:
    padded = bytearray(data + b"\x01" + bytes(-(len(data) + 1) % _RATE))
    padded[-1] |= 0x80
    lanes = [0] * 25  # The lane at x and y has the index x + 5 * y.
    for block in range(0, len(padded), _RATE):
        for index in range(_RATE // 8):
            lanes[index] ^= int.from_bytes(padded[block + 8 * index : block + 8 * index + 8], "little")
        lanes = _permuted(lanes)
    return b"".join(lane.to_bytes(8, "little") for lane in lanes[:4])


def _rotated(lane: int, count: int) -> int:
    count %= 64
    return (lane << count | lane >> (64 - count)) & _MASK


def _permuted(lanes: list[int]) -> list[int]:
    register = 1  # The shift register from which the round constants come.
    for _ in range(_ROUNDS):
        parities = [lanes[x] ^ lanes[x + 5] ^ lanes[x + 10] ^ lanes[x + 15] ^ lanes[x + 20] for x in range(5)]
        changes = [parities[x - 1] ^ _rotated(parities[(x + 1) % 5], 1) for x in range(5)]
        lanes = [lane ^ changes[index % 5] for index, lane in enumerate(lanes)]
        moved = lanes.copy()
        x, y = 1, 0
        for step in range(24):
            source = lanes[x + 5 * y]
            x, y = y, (2 * x + 3 * y) % 5
            moved[x + 5 * y] = _rotated(source, (step + 1) * (step + 2) // 2)
        lanes = [
            moved[row + x] ^ (~moved[row + (x + 1) % 5] & moved[row + (x + 2) % 5])
            for row in range(0, 25, 5)
            for x in range(5)
        ]
        for bit in range(7):
            if register & 1:
                lanes[0] ^= 1 << (2**bit - 1)
            register = (register << 1 ^ (0x71 if register & 0x80 else 0)) & 0xFF
    return lanes
