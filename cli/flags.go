package cli

// These types declare flags and their help. Their values are read as text, through
// package settings, so that a flag and a key of a file are understood alike.

type scenarioFlags struct {
	Scheme  string `group:"Design" placeholder:"NAME" help:"A starting point that other flags override: ${schemes}. The default is irsa."`
	From    string `group:"Design" placeholder:"FILE" help:"Start from a TOML scenario or a JSON result."`
	Budget  string `group:"Design" placeholder:"POWER" help:"Which design to take, if --from is a result of tradeoff."`
	Degrees string `group:"Design" placeholder:"Λ" help:"Shares of users by replicas: 0.5x^2+0.28x^3+0.22x^8 or 2:0.5,3:0.28,8:0.22."`
	Codes   string `group:"Design" placeholder:"MIX" help:"Coded slotted ALOHA, as generator rows: 110/011:0.667,1100/0111:0.333."`
	Powers  string `group:"Design" placeholder:"LIST" help:"1 to 8 power levels: 10,1 or 10dB,0dB."`
	Delta   string `group:"Design" placeholder:"LIST" help:"The share of each level, in the same order: 0.4,0.6."`

	Beta      string `group:"Receiver and channel" placeholder:"2" help:"A replica decodes if power ≥ β·(interference + noise)."`
	Margin    string `group:"Receiver and channel" placeholder:"0dB" help:"Make the receiver this much worse than β."`
	Noise     string `group:"Receiver and channel" placeholder:"0" help:"Noise, in the unit of the powers."`
	Capture   string `group:"Receiver and channel" placeholder:"exact|ideal" help:"Ideal is the limit of huge gaps between levels."`
	PathLoss  string `group:"Receiver and channel" placeholder:"α" help:"Path-loss exponent, such as 3. There is none by default."`
	MinGain   string `group:"Receiver and channel" placeholder:"0.01" help:"The gain of the farthest user."`
	Placement string `group:"Receiver and channel" placeholder:"radial|disc" help:"Users are uniform in distance, or in area."`
	Fading    string `group:"Receiver and channel" placeholder:"none|rayleigh" help:"Fading of each replica."`

	Slots         string `group:"Frame" placeholder:"1000" help:"Slots in a frame."`
	MaxIterations string `group:"Frame" placeholder:"N" help:"Cap the rounds of cancellation. There is no cap by default."`
	Arrivals      string `group:"Frame" placeholder:"fixed|poisson" help:"The number of users in a frame."`
	PowerPer      string `group:"Frame" placeholder:"replica|user" help:"How often a power level is drawn."`
}

type searchFlags struct {
	MaxDegree    string `group:"Search" placeholder:"8" help:"The most replicas a user may send; for a csa scheme, the highest n/k."`
	Rate         string `group:"Search" placeholder:"R" help:"The rate that the mix must have. Codes keep the one they start with."`
	MaxPeakPower string `group:"Search" placeholder:"POWER" help:"The most that a level may have."`
	TargetLoss   string `group:"Search" placeholder:"LOSS" help:"Design for frames of --slots: the highest load that loses no more than this."`
	Frames       string `group:"Search" placeholder:"N" help:"With --target-loss: frames that confirm a design. The search takes about six times as many."`
	MaxTime      string `group:"Search" placeholder:"TIME" help:"The time allowed, such as 90s or 2h."`
}

type runFlags struct {
	Seed string `group:"Run" placeholder:"1" help:"The same seed gives the same result on every back end."`
	backendFlags
}

type backendFlags struct {
	Backend string `group:"Run" placeholder:"NAME" help:"auto (the default), cuda, avx512, avx2, portable or reference."`
	Threads string `group:"Run" placeholder:"N" help:"The default is all cores."`
}

type checkpointFlag struct {
	Checkpoint string `group:"Run" placeholder:"FILE" help:"Keep the state here, and go on from it when run again."`
}

type formatFlags struct {
	Format string `group:"Output" placeholder:"table|json|csv" help:"What goes to stdout."`
	Output string `group:"Output" short:"o" placeholder:"FILE" help:"Also save the result, as .json, .csv or .txt."`
}

type outputFlags struct {
	formatFlags
	plotFlags
}

type plotFlags struct {
	Plot  string `group:"Output" placeholder:"FILE" help:"Draw the result, as .png, .svg or .pdf."`
	Chart string `group:"Output" placeholder:"LIST" help:"The panels to draw: throughput, loss, exit, frontier, efficiency."`
}

// newCommands returns the grammar of the command line.
func newCommands() *commands { return new(commands) }
