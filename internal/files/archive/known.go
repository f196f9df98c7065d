// Package archive knows compressed files and containers by their first bytes.
// It reads and writes the compressed streams, and lets the others be refused by name.
package archive

import "bytes"

// SniffBytes is how much of a file's start tells its format.
const SniffBytes = 512

// A signature is bytes at an offset that only one format has.
type signature struct {
	format string
	offset int
	magic  string
}

// lz4Frame starts the usual format of lz4, as opposed to its legacy one.
const lz4Frame = "\x04\x22\x4d\x18"

// signatures are long enough that neither text nor random numbers are likely to have one.
var signatures = []signature{
	{"gzip", 0, "\x1f\x8b\x08"},
	{"zstd", 0, "\x28\xb5\x2f\xfd"},
	{"xz", 0, "\xfd7zXZ\x00"},
	{"lz4", 0, lz4Frame},
	{"lz4", 0, "\x02\x21\x4c\x18"},
	{"zip", 0, "PK\x03\x04"},
	{"zip", 0, "PK\x05\x06"},
	{"zip", 0, "PK\x07\x08"},
	{"7z", 0, "7z\xbc\xaf\x27\x1c"},
	{"rar", 0, "Rar!\x1a\x07"},
	{"tar", 257, "ustar\x00"},
	{"tar", 257, "ustar  \x00"},
	{"ar", 0, "!<arch>\n"},
	{"rpm", 0, "\xed\xab\xee\xdb"},
	{"cab", 0, "MSCF\x00\x00\x00\x00"},
	{"compress (.Z)", 0, "\x1f\x9d\x90"},
	{"lzip", 0, "LZIP\x01"},
	{"lzop", 0, "\x89LZO\x00"},
	{"snappy", 0, "\xff\x06\x00\x00sNaPpY"},
	{"s2", 0, "\xff\x06\x00\x00S2sTwO"},
	{"Parquet", 0, "PAR1\x15"},
	{"Arrow", 0, "ARROW1\x00"},
	{"Avro", 0, "Obj\x01"},
	{"HDF5", 0, "\x89HDF\r\n"},
	{"SQLite", 0, "SQLite format 3\x00"},
	{"BAM", 0, "BAM\x01"},
	{"OLE (.xls, .doc)", 0, "\xd0\xcf\x11\xe0\xa1\xb1"},
}

func has(start []byte, offset int, magic string) bool {
	return len(start) >= offset && bytes.HasPrefix(start[offset:], []byte(magic))
}

// Format names the format of a file with the given start, or is empty for any other file.
func Format(start []byte) string {
	for _, s := range signatures {
		if has(start, s.offset, s.magic) {
			return s.format
		}
	}
	switch {
	case has(start, 0, "BZh") && (has(start, 4, "1AY&SY") || has(start, 4, "\x17\x72\x45\x38\x50\x90")): // a block, or the end
		return "bzip2"
	case has(start, 1, "\x2a\x4d\x18") && start[0]&0xf0 == 0x50: // a skippable frame, which pzstd starts with
		return "zstd"
	case has(start, 0, "\x5d\x00\x00") && has(start, 5, "\xff\xff\xff\xff\xff\xff\xff\xff"):
		return "lzma"
	case has(start, 0, "07070") && len(start) >= cpioHeader && len(bytes.Trim(start[:cpioHeader], hexDigits)) == 0 && bytes.IndexByte(start, 0) > 0:
		return "cpio"
	}
	return ""
}

// A cpio archive starts with at least cpioHeader digits, and then a name that ends in NUL.
const (
	cpioHeader = 76
	hexDigits  = "0123456789abcdefABCDEF"
)
