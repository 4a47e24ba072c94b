namespace MalspiGen.ModelBased.Identification;

/// <summary>A chain of Laguerre stages, which the inputs may enter only after a dead time.</summary>
/// <param name="Spacing">The steps by which each all-pass stage delays slow signals.</param>
/// <param name="DeadTime">In steps, and a multiple of the spacing.</param>
internal readonly record struct LaguerreBasis(int Spacing, int DeadTime = 0)
{
    // Steps that are about evenly spaced make a response look like a later one to an earlier step, perhaps of the other sign. So
    // a dead time beyond the usual must explain the data better by five standard errors.
    private const int UsualDeadTime = 128;
    private const double PriceOfUnusual = 25;

    /// <summary>
    /// Those that an equation chooses from. Wide stages reach far but blur, so a sharp response that comes late needs a dead
    /// time. One that no basis reaches can be mistaken for a chance response to a later move, so they reach far.
    /// </summary>
    public static IReadOnlyList<LaguerreBasis> All { get; } =
    [
        new(1), new(2), new(4), new(8), new(16), new(32),
        new(2, 16), new(2, 32), new(2, 48), new(2, 64), new(4, 80), new(4, 112),
        new(8, 160), new(8, 224), new(16, 288), new(16, 416), new(32, 544), new(32, 800),
    ];

    /// <summary>How many have no dead time. They come first.</summary>
    public static int Undelayed { get; } = All.Count(basis => basis.DeadTime == 0);

    public double Pole => (Spacing - 1.0) / (Spacing + 1);

    /// <summary>−2 log of its prior odds, which is added to the deviance of its forms.</summary>
    public double Price => DeadTime > UsualDeadTime ? PriceOfUnusual : 0;

    /// <summary>The all-pass stages that delay slow signals by the dead time.</summary>
    public int DeadStages => DeadTime / Spacing;
}
