namespace MalspiGen.Tuning;

/// <summary>When the inputs in a row of a log act.</summary>
public enum InputTiming
{
    /// <summary>After that row's readings were taken.</summary>
    After,

    /// <summary>Before them, so that the readings already show the inputs.</summary>
    Before,
}

/// <summary>A PI controller in the standard form u = Kc (e + ∫ e dt / Ti), where e is the target less the reading.</summary>
/// <param name="Gain">Kc, which is positive if raising the input raises the reading.</param>
/// <param name="IntegralTime">Ti, in the unit of the sample time, or in steps if there is none.</param>
public sealed record PiSettings(double Gain, double IntegralTime);
