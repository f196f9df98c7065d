package journal

import (
	"reflect"
	"testing"
)

func TestMovesShareAWriteOnlyWhereTheyLieInARow(t *testing.T) {
	j := new(Journal)
	j.BlockSize, j.FileSize, j.ChunkSize = 100, 1050, 1200 // block 10 is the file's short one, and a write has up to three blocks
	const shortIndex = 7
	sizeOf := func(m Move) int64 {
		if m.Index == shortIndex {
			return 50
		}
		return j.BlockSize
	}
	moves := []Move{{0, 3}, {1, 1}, {2, 2}, {3, 4}, {shortIndex, 7}, {4, 8}, {5, 10}, {6, 11}, {8, 12}}
	want := [][]Move{{{1, 1}, {2, 2}, {0, 3}}, {{3, 4}}, {{shortIndex, 7}}, {{4, 8}}, {{5, 10}}, {{6, 11}, {8, 12}}}
	if got := j.rowsOf(moves, sizeOf); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
