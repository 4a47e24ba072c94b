namespace MalspiGen;

/// <summary>How a run ended.</summary>
public enum LearningOutcome
{
    /// <summary>Every iteration ran.</summary>
    Completed,

    /// <summary>The data could not support further steps. The notes say why, and what would help.</summary>
    Stalled,

    /// <summary>The last gain does not keep the system bounded. Do not use it.</summary>
    Diverged,

    /// <summary>The environment threw or returned a number that is not finite. The gain is what was learned until then.</summary>
    EnvironmentFailed,
}
