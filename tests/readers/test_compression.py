"""A compressed file gives all of its reads, or an error. It never gives only some."""

import bz2
import gzip
import io
import lzma
import random

import pytest
from Bio import bgzf
from cases import random_letters
from running import write

from nearalign import InputError, read_sequences
from nearalign.core.zstd import zstd

END_MARKER_BYTES = 28


def as_bgzf(*blocks):
    stream = io.BytesIO()
    stream.close = lambda: None
    with bgzf.BgzfWriter(fileobj=stream) as writer:
        for block in blocks:
            writer.write(block)
            writer.flush()
    return stream.getvalue()


def with_a_checksum(data):
    return zstd.compress(data, options={zstd.CompressionParameter.checksum_flag: 1})


def reads(count, header="r{}", seed=0):
    generator = random.Random(seed)
    lines = (f"@{header.format(index)}\n{random_letters(generator, 30)}\n+\n{'I' * 30}\n" for index in range(count))
    return "".join(lines).encode()


def letters_in(content):
    return [record.letters for record in read_sequences(write("reads", content))]


COMPRESSORS = {"gzip": gzip.compress, "BGZF": as_bgzf, "bzip2": bz2.compress, "xz": lzma.compress}
COMPRESSORS["zstd"] = with_a_checksum
FIRST = reads(3, "first{}", seed=1)
SECOND = reads(3, "second{}", seed=2)
LETTERS = (FIRST + SECOND).decode().split("\n")[1::4]
ILLUMINA = "M00123:45:000000000-ABCDE:1:1101:15589:{} 1:N:0:ATCACG"


@pytest.mark.parametrize("padding", [0, 4, 200_000])
@pytest.mark.parametrize("kind", COMPRESSORS)
def test_every_stream_is_read(kind, padding):
    streams = [COMPRESSORS[kind](data) + bytes(padding) for data in (FIRST, b"", SECOND)]
    assert letters_in(b"".join(streams)) == LETTERS


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_streams_that_are_larger_than_any_buffer(kind):
    data = reads(20_000)
    middle = len(data) // 2 + 7
    content = COMPRESSORS[kind](data[:middle]) + COMPRESSORS[kind](data[middle:])
    assert letters_in(content) == data.decode().split("\n")[1::4]


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_a_cut_anywhere_in_a_later_stream_is_an_error(kind):
    first, second = map(COMPRESSORS[kind], (FIRST, SECOND))
    for kept in range(1, len(second)):
        with pytest.raises(InputError, match="cut short"):
            letters_in(first + second[:kept])


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_a_changed_byte_in_a_later_stream_loses_no_read(kind):
    first, second = map(COMPRESSORS[kind], (FIRST, SECOND))
    refused = 0
    for position in range(len(second)):
        damaged = bytearray(second)
        damaged[position] ^= 0x11
        try:
            assert letters_in(first + damaged) == LETTERS  # such as the date in a header
        except InputError:
            refused += 1
    assert refused > len(second) // 2


@pytest.mark.parametrize("kind", COMPRESSORS)
def test_plain_reads_after_a_stream_are_an_error(kind):
    with pytest.raises(InputError, match="damaged"):
        letters_in(COMPRESSORS[kind](FIRST) + SECOND)


@pytest.mark.parametrize(
    "around", [bytes, gzip.compress, lambda cut: gzip.compress(reads(1)) + cut], ids=["alone", "inside", "after"]
)
def test_bgzf_that_is_cut_between_two_blocks(around):
    cut = as_bgzf(FIRST, SECOND)[:-END_MARKER_BYTES]
    with pytest.raises(InputError, match="reads lacks the end marker of BGZF"):
        letters_in(around(cut))


def test_plain_gzip_can_follow_bgzf():
    assert letters_in(as_bgzf(FIRST) + gzip.compress(SECOND)) == LETTERS


def test_reads_from_bcl2fastq_have_no_end_marker(caplog):
    assert len(letters_in(as_bgzf(reads(2000, ILLUMINA))[:-END_MARKER_BYTES])) == 2000
    assert ["bcl2fastq" in message for message in caplog.messages] == [True]


def test_illumina_reads_that_end_with_a_full_block_are_cut():
    data = reads(2000, ILLUMINA)
    whole_reads = data[: data.rindex(b"@M", 0, 65_280)]
    with pytest.raises(InputError, match="end marker"):
        letters_in(as_bgzf(whole_reads)[:-END_MARKER_BYTES])


def test_zstd_from_pzstd_and_with_a_long_window():
    frame_to_skip = b"\x50\x2a\x4d\x18\x04\0\0\0size"
    compressor = zstd.ZstdCompressor(options={zstd.CompressionParameter.window_log: 28})
    long_window = compressor.compress(SECOND) + compressor.flush()
    assert letters_in(frame_to_skip + zstd.compress(FIRST) + frame_to_skip + long_window) == LETTERS
