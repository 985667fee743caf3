' The reasons behind the #VALUE! in cells, and the warnings on the others, for the functions that list them.
Option Explicit
Option Private Module

' By cell and function: Array(key, cell, messages, calculation, formula). A Range follows its cell when it is moved.
Private failed As New Collection, doubted As New Collection
Private calculationCount As Long
Private isListed As Boolean, isListedInThisPass As Boolean, isListStale As Boolean, isRefreshing As Boolean

Public Sub RecordCall(ByVal functionName As String, ByVal reasons As String, ByVal doubts As String)
    Record failed, functionName, reasons, False
    Record doubted, functionName, doubts, True
End Sub

' A call clears only the messages of an earlier calculation: one formula may call a function twice.
Private Sub Record(ByVal records As Collection, ByVal functionName As String, ByVal texts As String, ByVal addsUp As Boolean)
    Dim cell As Range, key As String, earlier As Variant
    If texts = "" And records.Count = 0 Then Exit Sub
    Set cell = CallingCell()
    If cell Is Nothing Then Exit Sub
    key = cell.Address(External:=True) & functionName
    earlier = RecordAt(records, key)
    If IsArray(earlier) Then
        If earlier(3) = calculationCount And earlier(4) = cell.Cells(1, 1).Formula Then
            If InStr(earlier(2), texts) > 0 Then Exit Sub
            If addsUp Then texts = earlier(2) & vbLf & texts
        End If
        records.Remove key
        isListStale = True
    End If
    If texts = "" Then Exit Sub
    records.Add Array(key, cell, texts, calculationCount, cell.Cells(1, 1).Formula), key
    isListStale = True
End Sub

Public Function CurrentErrors() As Variant
    CurrentErrors = Listed(failed, True, {{ errors.if_empty | literal }})
End Function

Public Function CurrentWarnings() As Variant
    CurrentWarnings = Listed(doubted, False, {{ warnings.if_empty | literal }})
End Function

Private Function Listed(ByVal records As Collection, ByVal needsError As Boolean, ByVal ifEmpty As String) As Variant
    Dim lines As New Collection, entry As Variant, message As Variant, result() As Variant, i As Long
    If Not isListedInThisPass Then isListStale = False
    isListedInThisPass = True
    isListed = True
    For Each entry In records
        If IsCurrent(entry, needsError) Then
            For Each message In Split(entry(2), vbLf)
                AddWrapped lines, entry(1).Worksheet.Name & "!" & entry(1).Address(False, False) & ": " & message
            Next message
        End If
    Next entry
    If lines.Count = 0 Then lines.Add ifEmpty
    ReDim result(1 To lines.Count, 1 To 1)
    For i = 1 To lines.Count
        result(i, 1) = lines(i)
    Next i
    Listed = result
End Function

' A long message goes on in the next cell, since its remedy comes last.
Private Sub AddWrapped(ByVal lines As Collection, ByVal message As String)
    Dim cut As Long
    Do While Len(message) > LongestText
        cut = InStrRev(message, " ", LongestText)
        If cut = 0 Then cut = LongestText
        lines.Add Left$(message, cut)
        message = Mid$(message, cut + 1)
    Loop
    lines.Add message
End Sub

' Excel may calculate a list before the cells that it is about. It is volatile, so one more pass brings it up to date.
Public Sub FinishCalculation()
    calculationCount = calculationCount + 1
    isListedInThisPass = False
    If isRefreshing Then
        isRefreshing = False
    ElseIf isListed And isListStale And Application.Calculation <> xlCalculationManual Then
        isListed = False
        isRefreshing = True
        Application.Calculate
    End If
End Sub

Private Function CallingCell() As Range
    On Error Resume Next
    Set CallingCell = Application.Caller
End Function

Private Function RecordAt(ByVal records As Collection, ByVal key As String) As Variant
    On Error Resume Next
    RecordAt = records(key)
End Function

' A cell that was deleted, or whose workbook was closed, raises an error here.
Private Function IsCurrent(ByVal entry As Variant, ByVal needsError As Boolean) As Boolean
    Dim cell As Range
    On Error GoTo Gone
    Set cell = entry(1)
    If cell.Worksheet.Parent.Name <> CallingCell().Worksheet.Parent.Name Then Exit Function
    If cell.Cells(1, 1).Formula <> entry(4) Then Exit Function
    If needsError Then IsCurrent = HoldsError(FilledBy(cell).Value2) Else IsCurrent = True
Gone:
End Function

' Excel 2019 and earlier do not spill.
Private Function FilledBy(ByVal cell As Object) As Range
    Set FilledBy = cell
    On Error GoTo NoSpill
    If cell.HasSpill Then Set FilledBy = cell.SpillingToRange
NoSpill:
End Function

Private Function HoldsError(ByVal values As Variant) As Boolean
    Dim item As Variant
    HoldsError = IsError(values)
    If Not IsArray(values) Then Exit Function
    For Each item In values
        If IsError(item) Then HoldsError = True
    Next item
End Function
