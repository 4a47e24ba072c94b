namespace MalspiGen;

/// <summary>A plant, gain, setting or data set that cannot be used. The message names the cause.</summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">One line that names the agent or setting at fault and the cause.</param>
    public InvalidInputException(string message)
        : base(message) { }

    internal InvalidInputException(string message, Exception cause)
        : base(message, cause) { }
}
