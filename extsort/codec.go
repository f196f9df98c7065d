package extsort

import (
	"encoding"
	"encoding/json"
)

// A Codec turns values into bytes and back. The bytes have no bearing on the order.
// Both functions are called on the caller's goroutine, at most once for each value.
type Codec[T any] struct {
	// Append appends a value's bytes to dst, and returns the result.
	Append func(dst []byte, value T) ([]byte, error)
	// Decode returns the value that Append made data from. It must copy whatever it keeps of data.
	Decode func(data []byte) (T, error)
}

// JSONCodec returns the codec of package encoding/json, which keeps only exported fields.
// It needs no code, but takes far longer than the sort itself. As always in JSON, bytes of a string that are
// not UTF-8 come back as U+FFFD, and a number in an interface comes back as a float64.
func JSONCodec[T any]() Codec[T] {
	return Codec[T]{
		Append: func(dst []byte, value T) ([]byte, error) {
			data, err := json.Marshal(&value) // a pointer, so that all of T's methods count, as in Decode
			return append(dst, data...), err
		},
		Decode: func(data []byte) (value T, err error) {
			err = json.Unmarshal(data, &value)
			return value, err
		},
	}
}

// BinaryCodec returns the codec of a type that has the methods AppendBinary and UnmarshalBinary, such as time.Time.
// Only T needs to be named, as in BinaryCodec[time.Time]().
func BinaryCodec[T any, Pointer interface {
	*T
	encoding.BinaryAppender
	encoding.BinaryUnmarshaler
}]() Codec[T] {
	return Codec[T]{
		Append: func(dst []byte, value T) ([]byte, error) { return Pointer(&value).AppendBinary(dst) },
		Decode: func(data []byte) (value T, err error) {
			err = Pointer(&value).UnmarshalBinary(data)
			return value, err
		},
	}
}

// StringCodec returns the codec of strings.
func StringCodec() Codec[string] {
	return Codec[string]{
		Append: func(dst []byte, value string) ([]byte, error) { return append(dst, value...), nil },
		Decode: func(data []byte) (string, error) { return string(data), nil },
	}
}
