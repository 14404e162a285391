package kernels

import "math/bits"

// Tally sums the outcomes of frames at one load. All of it is whole numbers, so
// tallies merge to the same bits in any order.
type Tally struct {
	Frames uint64 `json:"frames"`
	Users  uint64 `json:"users"`
	Lost   uint64 `json:"lost"`
	// Worst is the most users lost in one frame.
	Worst uint64 `json:"worst"`
	// The sums over frames of lost², lost·users and users², as the high and low
	// words of 128 bits: a day of large frames would overflow 64.
	LostSquared  [2]uint64 `json:"lost_squared"`
	LostUsers    [2]uint64 `json:"lost_users"`
	UsersSquared [2]uint64 `json:"users_squared"`
}

// Add records one frame.
func (t *Tally) Add(users, lost int) {
	n, l := uint64(users), uint64(lost)
	t.Frames++
	t.Users += n
	addWide(&t.UsersSquared, 0, n*n)
	t.Lost += l
	t.Worst = max(t.Worst, l)
	addWide(&t.LostSquared, 0, l*l)
	addWide(&t.LostUsers, 0, l*n)
}

// Merge records the frames of other.
func (t *Tally) Merge(other Tally) {
	t.Frames += other.Frames
	t.Users += other.Users
	t.Lost += other.Lost
	t.Worst = max(t.Worst, other.Worst)
	addWide(&t.LostSquared, other.LostSquared[0], other.LostSquared[1])
	addWide(&t.LostUsers, other.LostUsers[0], other.LostUsers[1])
	addWide(&t.UsersSquared, other.UsersSquared[0], other.UsersSquared[1])
}

func addWide(sum *[2]uint64, high, low uint64) {
	var carry uint64
	sum[1], carry = bits.Add64(sum[1], low, 0)
	sum[0] += high + carry
}
