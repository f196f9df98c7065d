package journal

import (
	"bytes"
	"reflect"
	"testing"
)

// A changed job may still be a valid one, and would finish the sort in another order. Only the checksum shows the change.
func TestDamageToAnyByteOfAHeaderIsRefused(t *testing.T) {
	const size = 100 * Page
	geometry := Geometry{FileSize: size, Size: size, BlockSize: Page, SpareBlocks: 16, ChunkSize: Page, FanIn: 2}
	for version := uint32(1); version <= Version; version++ {
		want := Header{Version: version, Geometry: geometry, Job: []byte("a job")}
		stored := want.encode()
		if got, err := readHeader(bytes.NewReader(stored)); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("version %d: got %+v, %v", version, got, err)
		}
		for i := range stored {
			stored[i] ^= 1
			if _, err := readHeader(bytes.NewReader(stored)); err == nil {
				t.Errorf("version %d: accepted damage at byte %d", version, i)
			}
			stored[i] ^= 1
		}
	}
}
