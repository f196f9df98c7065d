package order

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"gsort/internal/base/diag"
)

// A Kind is how the bytes of a binary field are read.
type Kind byte

// The kinds, as the letters that start their names.
const (
	Unsigned Kind = 'u'
	Signed   Kind = 'i'
	Float    Kind = 'f' // -inf … -0, +0 … +inf, then every NaN
	Raw      Kind = 'b'
	// Ticks are NumPy's datetime64 and timedelta64: signed, but with the least value, NaT, last.
	Ticks Kind = 't'
)

// A Type is the kind, size and byte order of a binary field.
type Type struct {
	Kind      Kind
	Size      int
	BigEndian bool
}

// A Field is a key of a binary record.
type Field struct {
	Offset  int
	Type    Type
	Reverse bool
}

// ParseType parses a name such as u64, f32be or bytes10.
func ParseType(name string) (Type, error) {
	if size, ok := strings.CutPrefix(name, "bytes"); ok {
		if n, err := strconv.ParseUint(size, 10, 31); err == nil && n > 0 {
			return Type{Kind: Raw, Size: int(n)}, nil
		}
	}
	plain, bigEndian := strings.CutSuffix(name, "be")
	switch plain {
	case "u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64", "f16", "f32", "f64":
		width, _ := strconv.Atoi(plain[1:])
		return Type{Kind(plain[0]), width / 8, bigEndian}, nil
	}
	return Type{}, diag.Errorf("invalid type %s: use u8 u16 u32 u64 i8 i16 i32 i64 f16 f32 f64, each also with be, or bytesN", diag.Quote(name))
}

// ParseField parses OFFSET:TYPE or OFFSET:TYPE:r.
func ParseField(spec string) (Field, error) {
	rest, reverse := strings.CutSuffix(spec, ":r")
	offset, name, found := strings.Cut(rest, ":")
	n, err := strconv.ParseUint(offset, 10, 31)
	if !found || err != nil {
		return Field{}, diag.Errorf("invalid binary key %s: use OFFSET:TYPE or OFFSET:TYPE:r", diag.Quote(spec))
	}
	t, err := ParseType(name)
	return Field{int(n), t, reverse}, err
}

func (t Type) valid() bool {
	switch t.Kind {
	case Unsigned, Signed:
		return t.Size == 1 || t.Size == 2 || t.Size == 4 || t.Size == 8
	case Float:
		return t.Size == 2 || t.Size == 4 || t.Size == 8
	case Ticks:
		return t.Size == 8
	}
	return t.Kind == Raw && t.Size > 0
}

// BinaryOptions describe an order of fixed-size records.
type BinaryOptions struct {
	Size int
	// Fields are the keys. Without any, records compare as bytes.
	Fields []Field
	// Reverse reverses every field, and the last-resort comparison of whole records.
	Reverse bool
	// Stable and Unique are as in [Options].
	Stable, Unique bool
}

// NewBinary returns an order of fixed-size records. It fails if a field lies outside them.
func NewBinary(options BinaryOptions) (*Order, error) {
	if options.Size <= 0 {
		return nil, errors.New("the record size must be positive")
	}
	fields := options.Fields
	if len(fields) == 0 {
		fields = []Field{{Type: Type{Kind: Raw, Size: options.Size}}}
	}
	o := &Order{unique: options.Unique, binary: &options}
	for _, f := range fields {
		if !f.Type.valid() {
			return nil, fmt.Errorf("the key at offset %d has no valid type", f.Offset)
		}
		if f.Offset < 0 || f.Type.Size > options.Size-f.Offset {
			return nil, fmt.Errorf("the key of %d bytes at offset %d lies outside the record of %d bytes", f.Type.Size, f.Offset, options.Size)
		}
		f.Reverse = f.Reverse || options.Reverse
		if o.hints.Head == nil {
			o.hints.Head = f.head()
		}
		o.levels = append(o.levels, f.level(options.Size))
	}
	first := fields[0].Type
	if first.Kind == Raw {
		first = Type{Unsigned, first.Size, true}
	}
	hasKernel := first.Kind != Ticks && first != Type{Float, 2, first.BigEndian}
	if first.Size == options.Size && first.valid() && hasKernel {
		o.number = &Number{first, o.levels[0].Reverse}
	}
	if !options.Stable && !options.Unique && len(options.Fields) > 0 {
		o.levels = append(o.levels, Level{Compare: bytes.Compare, Reverse: options.Reverse})
	}
	return o, nil
}

// A Number describes records that are each one number. Two that are equal are
// identical, unless they are NaNs.
type Number struct {
	Type    Type
	Reverse bool
}

// Number tells whether the order's records are bare numbers.
func (o *Order) Number() (Number, bool) {
	if o.number == nil {
		return Number{}, false
	}
	return *o.number, true
}

func (f Field) level(recordSize int) Level {
	level, t := Level{Compare: bytes.Compare, Reverse: f.Reverse}, f.Type
	if t.Size < recordSize {
		level.Field = func(record []byte) []byte { return record[f.Offset : f.Offset+t.Size] }
	}
	if t.Kind != Raw {
		level.Compare = func(a, b []byte) int { return cmp.Compare(t.rank(a), t.rank(b)) }
		level.Encode = func(dst, field []byte, _ int) []byte {
			return binary.BigEndian.AppendUint64(dst, t.rank(field))[:len(dst)+t.Size]
		}
	}
	return level
}

// infinities has by its size the top bits of a float's infinity. Any greater magnitude is a NaN.
var infinities = [...]uint64{2: 0x7c00 << 48, 4: 0x7f800000 << 32, 8: 0x7ff << 52}

// rank maps a number to the top bits of an integer of the same order.
func (t Type) rank(field []byte) uint64 {
	var x uint64
	switch t.Size {
	case 8:
		x = binary.LittleEndian.Uint64(field)
	case 4:
		x = uint64(binary.LittleEndian.Uint32(field))
	case 2:
		x = uint64(binary.LittleEndian.Uint16(field))
	default:
		x = uint64(field[0])
	}
	if t.BigEndian {
		x = bits.ReverseBytes64(x)
	} else {
		x <<= 64 - 8*t.Size
	}
	const sign = 1 << 63
	switch t.Kind {
	case Signed:
		return x ^ sign
	case Ticks:
		return (x ^ sign) - 1
	case Float:
		if x&^sign > infinities[t.Size] {
			return math.MaxUint64
		}
		return x ^ (uint64(int64(x)>>63) | sign)
	}
	return x
}
