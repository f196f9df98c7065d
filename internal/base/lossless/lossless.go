// Package lossless stores values as JSON without harm to strings that are not UTF-8, such as
// file names and column names in a code page. Each byte of a string is stored as the character with its number.
package lossless

import (
	"encoding/json"
	"reflect"
)

// Marshal returns the JSON of a value whose strings lie in exported fields, slices and pointers.
func Marshal[T any](value T) ([]byte, error) {
	return json.Marshal(converted(reflect.ValueOf(value), bytesToCharacters).Interface())
}

// Unmarshal undoes Marshal.
func Unmarshal[T any](text []byte) (value T, err error) {
	err = json.Unmarshal(text, &value)
	reflect.ValueOf(&value).Elem().Set(converted(reflect.ValueOf(value), charactersToBytes))
	return value, err
}

// converted returns a copy of v in which each string has gone through convert.
func converted(v reflect.Value, convert func(string) string) reflect.Value {
	result := reflect.New(v.Type()).Elem()
	result.Set(v)
	switch {
	case v.Kind() == reflect.String:
		result.SetString(convert(v.String()))
	case v.Kind() == reflect.Pointer && !v.IsNil():
		result.Set(converted(v.Elem(), convert).Addr())
	case v.Kind() == reflect.Slice && !v.IsNil():
		result.Set(reflect.MakeSlice(v.Type(), v.Len(), v.Len()))
		for i := range v.Len() {
			result.Index(i).Set(converted(v.Index(i), convert))
		}
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			if result.Field(i).CanSet() {
				result.Field(i).Set(converted(v.Field(i), convert))
			}
		}
	}
	return result
}

func bytesToCharacters(s string) string {
	characters := make([]rune, len(s))
	for i := range len(s) {
		characters[i] = rune(s[i])
	}
	return string(characters)
}

func charactersToBytes(s string) string {
	var raw []byte
	for _, character := range s {
		raw = append(raw, byte(character))
	}
	return string(raw)
}
