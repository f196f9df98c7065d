package sys

import (
	"cmp"
	"encoding/binary"
	"io/fs"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

// accessListAttribute holds a POSIX access list: a version, and entries in the order of their tags and ids.
const (
	accessListAttribute = "system.posix_acl_access"
	accessListVersion   = 2
	longestAccessList   = 64 << 10
)

// The tags of an access list's entries.
const (
	ownerTag = 1 << iota
	userTag
	owningGroupTag
	groupTag
	maskTag
	othersTag
)

const readAndWrite = 0o6

type accessEntry struct {
	Tag, Rights uint16
	ID          uint32
}

// ShareLike lets just those read and write a new file who may read and write a model.
//
// Only root can give a file away, and a user can give it only to a group of their own. An owner or a group
// that the file cannot get is named in an access list instead. Whatever fails, the file is no more open than the model.
func ShareLike(f, model *os.File) {
	info, err := model.Stat()
	if err != nil {
		return
	}
	id := Identify(info)
	DropAccessList(f)
	hasGroup := f.Chown(-1, id.Group) == nil
	hasOwner := f.Chown(id.User, -1) == nil
	entries, hasList := accessEntries(model, info.Mode())
	if hasOwner && hasGroup && !hasList {
		_ = f.Chmod(info.Mode() & 0o666)
		return
	}
	list := []accessEntry{{Tag: maskTag, Rights: readAndWrite}}
	for _, entry := range entries {
		switch {
		case entry.Tag == ownerTag && !hasOwner:
			list = append(list, accessEntry{Tag: ownerTag, Rights: readAndWrite}, accessEntry{userTag, entry.Rights, uint32(id.User)})
		case entry.Tag == owningGroupTag && !hasGroup:
			list = append(list, accessEntry{Tag: owningGroupTag}, accessEntry{groupTag, entry.Rights, uint32(id.Group)})
		default:
			list = append(list, entry)
		}
	}
	if setAccessList(f, list) != nil && hasGroup && !hasList {
		_ = f.Chmod(info.Mode()&0o066 | 0o600)
	}
}

// accessEntries returns who may read and write a file, with any mask applied and left out.
func accessEntries(f *os.File, mode fs.FileMode) (entries []accessEntry, hasList bool) {
	const versionBytes, entryBytes = 4, 8
	groupRights := uint16(mode>>3) & readAndWrite // with a list, these bits are its mask
	stored := make([]byte, longestAccessList)
	size, err := unix.Fgetxattr(int(f.Fd()), accessListAttribute, stored)
	if err != nil || size < versionBytes {
		return []accessEntry{
			{Tag: ownerTag, Rights: uint16(mode>>6) & readAndWrite},
			{Tag: owningGroupTag, Rights: groupRights},
			{Tag: othersTag, Rights: uint16(mode) & readAndWrite},
		}, false
	}
	entries = make([]accessEntry, (size-versionBytes)/entryBytes)
	_, _ = binary.Decode(stored[versionBytes:size], binary.LittleEndian, entries) // they were counted from that size
	for i := range entries {
		entries[i].Rights &= readAndWrite
		if entries[i].Tag != ownerTag && entries[i].Tag != othersTag {
			entries[i].Rights &= groupRights
		}
	}
	return slices.DeleteFunc(entries, func(entry accessEntry) bool { return entry.Tag == maskTag }), true
}

func setAccessList(f *os.File, entries []accessEntry) error {
	compare := func(a, b accessEntry) int { return cmp.Or(cmp.Compare(a.Tag, b.Tag), cmp.Compare(a.ID, b.ID)) }
	slices.SortStableFunc(entries, compare)
	entries = slices.CompactFunc(entries, func(a, b accessEntry) bool { return compare(a, b) == 0 })
	stored := binary.LittleEndian.AppendUint32(nil, accessListVersion)
	stored, _ = binary.Append(stored, binary.LittleEndian, entries) // fails only for types of no fixed size
	return unix.Fsetxattr(int(f.Fd()), accessListAttribute, stored, 0)
}

// DropAccessList removes the access list that a new file may inherit from its directory.
func DropAccessList(f *os.File) { _ = unix.Fremovexattr(int(f.Fd()), accessListAttribute) }
