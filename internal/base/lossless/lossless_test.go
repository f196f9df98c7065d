package lossless

import (
	"reflect"
	"testing"
)

func TestStringsSurviveAndTheOriginalIsUntouched(t *testing.T) {
	type inner struct{ Names []string }
	type outer struct {
		Text    string
		Pointer *inner
		Missing *inner
		Number  int
	}
	sample := func() outer { return outer{Text: "caf\xe9", Pointer: &inner{[]string{"é", "\xff\x00"}}, Number: 7} }
	value := sample()
	text, err := Marshal(value)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Unmarshal[outer](text); err != nil || !reflect.DeepEqual(got, sample()) || !reflect.DeepEqual(value, sample()) {
		t.Errorf("%s became %+v, %v", text, got, err)
	}
}
