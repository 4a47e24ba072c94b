using System.IO.Compression;
using System.Text;

namespace MalspiGen.Tests;

/// <summary>Logs as R, pandas, Fortran, LabVIEW and spreadsheets save them.</summary>
public class LogFormTests : LogTest
{
    private static readonly double[][] Expected = [[1.5, 20, -2], [-2, 21, 3.25]];

    private const string SegmentHeader = """
        Channels	2		
        Samples	2	2	
        Date	2026/03/01	2026/03/01	
        Time	10:00:00.25	10:00:00.25	
        X_Dimension	Time	Time	
        Delta_X	0.500000	0.500000	
        ***End_of_Header***			
        X_Value	y	u	Comment

        """;

    [Theory]
    [InlineData("     y    u\n   1.5   20\n    -2   21\n  3.25   22")]
    [InlineData("#    y    u\n   1,5   20\n# a remark of several words\n    -2   21\n  3,25   22\n")]
    [InlineData("y     u   \n----  --\n1.5   20  \n-2    21  \n3.25  22  ")]
    [InlineData("Wall time  y (m)  u\n0  1.5  20\n1  -2  21\n2  3.25  22")]
    [InlineData("t (s) y (m) u\n0  1.5  20\n1  -2  21\n2  3.25  22")]
    [InlineData("t  y  u  flow_a flow_b\n0  1.5  20  7 8\n1  -2  21  7 8\n2  3.25  22  7 8")]
    [InlineData("when  y  u\n2026-03-01 10:00:00  1.5  20\n2026-03-01 10:00:01  -2  21\n2026-03-01 10:00:02  3.25  22")]
    [InlineData("day  at  y  u\n2026-03-01 10:00:00  1.5  20\n2026-03-01 10:00:01  -2  21\n2026-03-01 10:00:02  3.25  22")]
    [InlineData("spare     y   u  remark\n    7   1.5  20\n         -2  21  valve open\n    7  3.25  22")]
    [InlineData("      y   u  Wall time\n0  1.50  20          5\n1 -2.00  21          6\n2  3.25  22          7")]
    [InlineData("spare y u\n7 1.5 20\n -2 21\n7 3.25 22")]
    [InlineData("A log of y and u\ny,u\n1.5,20\n-2,21\n3.25,22")]
    [InlineData("\"y\" \"u\"\n\"1\" 1.5 20\n\"2\" -2 21\n\"3\" 3.25 22")]
    [InlineData("\"y\",\"u\"\n\"1\",1.5,20\n\"2\",-2,21\n\"3\",3.25,22")]
    [InlineData("y;u;\n1;1,5;20;\n2;-2;21;\n3;3,25;22;")]
    [InlineData("y\tu\nfirst\t1,5\t20\nsecond\t-2\t21\nthird\t3,25\t22")]
    [InlineData("\"\",\"y\",\"u\"\n\"1\",1.5,20\n\"2\",-2,21\n\"3\",3.25,22")]
    public void Aligned_columns_and_row_names_are_read(string text) => Assert.Equal(Expected, Numbers(Read(Plain, text)));

    [Theory]
    [InlineData("n,y,u\n1,1,5,20\n2,2,5,21\n3,3,5,22", "Line 2 has 4 cells")]
    [InlineData("time;y;u\n1;5;20;7\n2;3;21;7\n3;4;22;7", "Line 2 has 4 cells")]
    [InlineData("y u Wall time\n1.5 20 1 9 9 9\n2.5 21 2 9 9 9", "Put quotes around each name")]
    public void A_surplus_cell_that_is_no_row_name_is_refused(string text, string message) =>
        AssertRefused(Plain, Save(text), message);

    [Fact]
    public void A_short_aligned_row_that_cannot_be_placed_joins_nothing()
    {
        var logs = Read(Plain, "  y    u", "  0    1", "  1    1", "    2", "  3    1", "  4    1");
        Assert.Equal("0-1 3-4", Stretches(logs));
    }

    [Theory]
    [InlineData("0.0|0.5|1.0|1.5", "0-3", 0.5)]
    [InlineData("0.0|0.5|9.0|9.5", "0-1 2-3", 0.5)]
    [InlineData("|||", "0-1 2-3", 0.5)]
    public void LabVIEW_segments_are_joined_only_where_time_goes_on(string times, string stretches, double? period)
    {
        string[] rows = [.. times.Split('|').Select((time, row) => $"{time}\t{row}.000000\t1.500000\n")];
        var logs = Read(
            Plain,
            "LabVIEW Measurement\t\nSeparator\tTab\nOperator\tAn \"open quote\n***End_of_Header***\t\n\t\n"
                + $"{SegmentHeader}{rows[0]}{rows[1]}\t\n{SegmentHeader}{rows[2]}{rows[3]}"
        );
        Assert.Equal((stretches, period), (Stretches(logs), logs.Period));
    }

    [Theory]
    [InlineData("Time\t10:00:01.25", "0-3")]
    [InlineData("Time\t10:00:09,25", "0-1 2-3")]
    [InlineData("X0\t1,000000E+00", "0-3")]
    [InlineData("X0\t7.000000E+00", "0-1 2-3")]
    public void A_LabVIEW_segment_with_no_times_starts_when_its_header_says(string property, string stretches)
    {
        string later = SegmentHeader.Replace("X_Dimension", $"{property}\nX_Dimension", StringComparison.Ordinal);
        var logs = Read(Plain, $"LabVIEW Measurement\t\n{SegmentHeader}\t0\t1\t\"a\n\t1\t1\n{later}\t2\t1\n\t3\t1\t3\" b");
        Assert.Equal((stretches, 0.5), (Stretches(logs), logs.Period));
    }

    [Fact]
    public void A_hidden_sheet_is_read_only_if_no_other_has_the_columns()
    {
        string path = NewPath();
        File.WriteAllBytes(path, Workbooks.Create([Workbooks.Hidden, "y|u", "1.5|20", "-2|21", "3.25|22"], ["Read me"]));
        var logs = Open(Plain, path);
        Assert.Equal(Expected, Numbers(logs));
        AssertNote(logs, "the hidden sheet 'S1' is read");
    }

    [Fact]
    public void A_LabVIEW_segment_with_damaged_names_is_neither_lost_nor_joined()
    {
        const string Start = "LabVIEW Measurement\t\n***End_of_Header***\t\n";
        string damaged = SegmentHeader.Replace("X_Value", "X_Vlue", StringComparison.Ordinal);
        AssertRefused(Plain, Save($"{Start}{damaged}0\t0\t1\n1\t1\t1\n{SegmentHeader}2\t2\t1\n3\t3\t1"), "Line 11 holds data");
        Assert.Equal("0-1 2-3", Stretches(Read(Plain, $"{Start}{SegmentHeader}\t0\t1\n\t1\t1\n{damaged}\t2\t1\n\t3\t1")));
    }

    [Theory]
    [InlineData("~~~~~y~~~~u\n~~~1.5~~~20\n~~~~-2~~~21\n~~3.25~~~22")]
    [InlineData("y ~ ~ u\n1.5 ~ 20\n-2~ ~ 21\n3.25 ~22")]
    [InlineData("y~u\n1.5~20\n-2~21\n3.25~22")]
    [InlineData("n y u\n1~000 1.5 20\n2~000 -2 21\n3~000 3.25 22")]
    public void No_break_spaces_part_cells_only_if_they_pad_the_header(string text) =>
        Assert.Equal(Expected, Numbers(Read(Plain, text.Replace('~', '\u00A0'))));

    [Theory]
    [InlineData("time,y,u\n0,1.5,20\n1,-2,21\n2,3.25,22\nTotal,2.75,63\nMean,0.9,21", 0)]
    [InlineData("n,episode,y,u\n0,a,1.5,20\n1,a,-2,21\n2,a,3.25,22\nTotal,,2.75,63", 0)]
    [InlineData("time,y,u\n0,1.5,20\n1,-2,21\n2,3.25,22\nEnd of the log", 0)]
    [InlineData("time,y,u\ns,m\n0,1.5,20\n1,-2,21\n2,3.25,22", 0)]
    [InlineData("time,y,u\ns,-,-\n0,1.5,20\n1,-2,21\n2,3.25,22", 0)]
    [InlineData("time,y,u\n0,1.5,20\n1,-2,21\n2,3.25,22\n3,4", 1)]
    [InlineData("n,y,u\n0,1.5,20\n1,-2,21\n2,3.25,22\nTotal,2.75,63\n4,1,1", 2)]
    public void Totals_and_units_drop_transitions_only_between_steps(string text, int dropped)
    {
        var logs = Read(Plain, text);
        Assert.Equal(Expected, Numbers(logs));
        Assert.Equal(dropped, logs.Dropped);
    }

    [Fact]
    public void Gzip_is_read_by_its_content_in_any_encoding_and_in_several_members()
    {
        string path = NewPath();
        var encoding = new UnicodeEncoding(bigEndian: false, byteOrderMark: false);
        File.WriteAllBytes(path, [.. Gzip(encoding.GetBytes("y,u\n1.5,20\n")), .. Gzip(encoding.GetBytes("-2,21\n3.25,22\n"))]);
        Assert.Equal(Expected, Numbers(Open(Plain, path)));
    }

    [Fact]
    public void A_workbook_is_read_from_its_first_sheet_with_the_columns()
    {
        string[] log = ["Rig \"4", "", "when|y|u", "@46082.5|1.5|20", "@46082.75|-2|21", "@46083|3.25|22", "@46083.25|#N/A|1"];
        string path = NewPath();
        File.WriteAllBytes(path, Workbooks.Create(["Read me"], log, ["y|u", "0|0", "1|1"]));
        var logs = Open(Plain, path);
        Assert.Equal(Expected, Numbers(logs));
        Assert.Equal(6 * 3600, logs.Period);
        AssertNote(logs, "line 7, column y");
        AssertNote(logs, "only the sheet 'S2' is read");
        AssertRefused(Layout("y", "valve"), path, "the sheet 'S2': The header on line 3 is missing the column(s) valve");
    }

    [Fact]
    public void A_workbooks_times_of_day_may_pass_midnight()
    {
        string path = NewPath();
        File.WriteAllBytes(path, Workbooks.Create(["when|y|u", "@0.75|1.5|20", "@0.875|-2|21", "@0|3.25|22"]));
        Assert.Equal(Expected, Numbers(Open(Plain, path)));
    }

    [Theory]
    [InlineData("octave-v6.mat")]
    [InlineData("octave-v7.mat")]
    public void A_MAT_file_gives_vectors_by_name_and_a_matrixs_columns_by_name_or_number(string name)
    {
        var logs = Open(Plain, Fixture(name));
        Assert.Equal(Expected, Numbers(logs));
        Assert.Equal(0.5, logs.Period);
        double[][] tall = [[1, 5, 2], [2, 6, 3], [3, 7, 4]];
        Assert.Equal(tall, Numbers(Open(new([new("y", Number: 1)], [new("u", Number: 2)], 0), Fixture(name))));
        Assert.Equal(tall, Numbers(Open(Layout("wide_1", "tall_2"), Fixture(name))));
        AssertRefused(Layout("y", "wide_2"), Fixture(name), "differ in length");
        AssertRefused(Layout("a", "b"), Fixture(name), "rig cannot be read");
    }

    [Fact]
    public void A_time_vector_of_another_length_gets_a_note() =>
        AssertNote(Open(Layout("wide_1", "tall_2"), Fixture("octave-v7.mat")), "is not used, since its length is not 4");

    [Theory]
    [InlineData("scipy-v4.mat", "version 4")]
    [InlineData("octave-text.mat", "Octave's own format")]
    public void Another_kind_of_MAT_file_is_named(string name, string cause) =>
        AssertRefused(Plain, TestData.PathOf($"data/matrices/{name}"), cause);

    [Theory]
    [InlineData("504B0304FFFF", "damaged or protected workbook, or some other archive")]
    [InlineData("1F8B08FFFFFFFFFFFFFFFFFF", "gzip, and is damaged")]
    [InlineData("FD377A585A00", "compressed with xz")]
    [InlineData("5041523115", "Parquet")]
    public void A_binary_file_is_refused_as_what_it_is(string start, string message)
    {
        string path = NewPath();
        File.WriteAllBytes(path, Convert.FromHexString(start));
        AssertRefused(Plain, path, message);
    }

    [Theory]
    [InlineData("y,u\n\"-2,087\",1\n-950,2\n400,1.5", -2087)]
    [InlineData("y;u\n-2,087;1\n5;2\n6;1,5", -2.087)]
    [InlineData("y;u\n-2.087;1\n-950;2\n400;1,5", -2087)]
    [InlineData("y,u\n-2.087,1\n5,1\n6,1", -2.087)]
    [InlineData("y;u\n-2,087;1\n5000;1\n6;1", -2.087)]
    [InlineData("y;u\n-2,087;1\n-2,091;2\n-2,100;3", -2.087)]
    [InlineData("y,u\n\"-2,087\",1\n-950,1\n-801,1\n-420,1\n105,1\n333,1\n712,1\n999,1\n640,1\n\"1,300\",1", -2087)]
    public void A_mark_before_three_digits_is_decided_from_the_whole_file(string text, double first) =>
        Assert.Equal(first, Numbers(Read(Plain, text))[0][0]);

    [Theory]
    [InlineData("y,u\n5,1\n\"-2,087\",1\n6,1", "'-2,087' on line 3, column y is ambiguous")]
    [InlineData("y;u\n5;1\n-2.087;1\n6;1", "'-2.087' on line 3, column y is ambiguous")]
    [InlineData("y\tu\n1.500\t1,250\n2.500\t2,250", "is ambiguous")]
    public void A_mark_that_nothing_decides_is_refused(string text, string message) => AssertRefused(Plain, Save(text), message);

    [Fact]
    public void Time_goes_on_from_999_to_a_thousand()
    {
        var logs = Read(Plain, "time\ty\tu", "998\t0\t1", "999\t1\t1", "1,000\t2\t1", "1,001\t3\t1");
        Assert.Equal(("0-3", 1), (Stretches(logs), logs.Period));
    }

    [Fact]
    public void Any_number_of_episodes_may_interleave()
    {
        var rows = from step in Enumerable.Range(0, 3) from episode in Enumerable.Range(0, 5000) select $"{episode},{step},1";
        var logs = Read(Plain, rows.Prepend("episode,y,u"));
        Assert.Equal((10_000, 0), (logs.Transitions.Count(), logs.Dropped));
    }

    [Fact]
    public void A_row_of_no_episode_counts_a_cut_in_every_episode_that_goes_on()
    {
        var logs = Read(Plain, "episode,y,u a,0,1 b,10,1 c,20,1 a,1,1 ,11,1 c,21,1 a,2,1 b,12,1 c,22,1".Split(' '));
        Assert.Equal(("0-1 21-22", 4), (Stretches(logs), logs.Dropped));
    }

    [Fact]
    public void A_value_too_large_to_learn_from_is_named_with_its_place()
    {
        string path = Save("y,u", "1,2", "2,1e200", "3,1e200", "4,1");
        AssertRefused(Plain, path, $"{path}: Line 3, column u: 1e200 is beyond");
    }

    [Fact]
    public void A_mutated_log_of_any_form_is_read_or_refused()
    {
        byte[][] forms =
        [
            " t  Wall time    y   u\n 0  10:00:00  1.5  20\n 1  10:00:01   -2  21\n 2  10:00:02    3  22\n"u8.ToArray(),
            "\"y\";\"u\"\n\"1\";1.500;20\n\"2\";-2;21\n\"3\";3,25;22\n"u8.ToArray(),
            Encoding.UTF8.GetBytes($"LabVIEW Measurement\t\n{SegmentHeader}0\t1\t2\n1\t2\t3\n{SegmentHeader}2\t3\t4\n"),
            Gzip("y,u\n1.5,20\n-2,21\n3.25,22\n"u8.ToArray()),
            "at,tag,value\n1/2/26 9:00,y,1.5\n1/2/26 9:00,u,on\n1/2/26 9:01,y,-2\n1/2/26 9:02,y,3\n1/2/26 9:02,u,0\n"u8.ToArray(),
            File.ReadAllBytes(Fixture("octave-v6.mat")),
            File.ReadAllBytes(Fixture("octave-v7.mat")),
            Workbooks.Create(["when|y|u", "@46082.5|1.5|20", "@46082.75|-2|21"]),
        ];
        string path = NewPath();
        Assert.All(forms, clean =>
            Mutations.Of(clean).ForAll(300, bytes =>
            {
                File.WriteAllBytes(path, bytes);
                var fault = Record.Exception(() => Assert.NotEmpty(Numbers(Open(Plain, path))));
                bool isRefusal = fault is InvalidInputException && fault.Message.StartsWith(path, StringComparison.Ordinal);
                Assert.True(fault is null || isRefusal, $"{fault}");
            })
        );
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }
}
