package frame

import "sync"

// memoSize is the number of tables that a memo holds before it starts afresh.
const memoSize = 64

// memo spares a search or a sweep, whose many plans share a few channels, a table for each.
type memo[Key comparable, Table any] struct {
	lock   sync.Mutex
	tables map[Key]Table
}

func (m *memo[Key, Table]) get(key Key, build func() Table) Table {
	m.lock.Lock()
	defer m.lock.Unlock()
	table, found := m.tables[key]
	if !found {
		if m.tables == nil || len(m.tables) >= memoSize {
			m.tables = map[Key]Table{}
		}
		table = build()
		m.tables[key] = table
	}
	return table
}
