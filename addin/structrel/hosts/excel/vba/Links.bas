' Excel stores the add-in's path with each call, so a workbook from another computer shows #NAME? until relinked.
Option Explicit
Option Private Module

' A workbook that already links to the add-in was saved by Excel. Unless the user asks, its sound calls are left alone.
Public Sub Relink(ByVal book As Workbook, ByVal isAskedFor As Boolean)
    Dim sources As Variant, source As Variant, sheet As Worksheet, isLinked As Boolean
    If book.IsAddin Then Exit Sub
    On Error GoTo Refused
    sources = book.LinkSources(xlExcelLinks)
    If IsArray(sources) Then
        For Each source In sources
            If IsOurAddin(source) Then
                isLinked = True
                If LCase$(source) <> LCase$(ThisWorkbook.FullName) Then book.ChangeLink source, ThisWorkbook.FullName, xlLinkTypeExcelLinks
            End If
        Next source
    End If
    For Each sheet In book.Worksheets
        EnterCallsAgain sheet, isAskedFor Or Not isLinked
    Next sheet
    Exit Sub
Refused:
    Application.StatusBar = "Structrel could not relink " & book.Name & ". Unprotect its sheets, then press Structrel > Relink."
End Sub

Private Function IsOurAddin(ByVal source As String) As Boolean
    IsOurAddin = LCase$(Mid$(source, InStrRev(Replace(source, "/", "\"), "\") + 1)) = LCase$(ThisWorkbook.Name)
End Function

' Other programs store a call by its bare name, which Excel may not know until the formula is entered again.
' Such a cell shows its stored value, so only its formula gives it away.
Private Sub EnterCallsAgain(ByVal sheet As Worksheet, ByVal evenIfSound As Boolean)
    Dim formulaCells As Range, area As Range, formulas As Variant, i As Long, j As Long
    On Error Resume Next
    Set formulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If formulaCells Is Nothing Then Exit Sub
    For Each area In formulaCells.Areas
        formulas = AsGrid(area.Formula)
        For i = 1 To UBound(formulas, 1)
            For j = 1 To UBound(formulas, 2)
                If CallsUs(formulas(i, j)) Then
                    If evenIfSound Or IsUnknown(area.Cells(i, j)) Then EnterAgain area.Cells(i, j)
                End If
            Next j
        Next i
    Next area
End Sub

' All our names have an underscore. A formula with a bar may be a DDE command, and is left alone.
Private Function CallsUs(ByVal formulaText As String) As Boolean
    Dim functionName As Variant
    If InStr(formulaText, "_") = 0 Or InStr(formulaText, "|") > 0 Then Exit Function
    For Each functionName In Split("{{ functions | map(attribute='name') | join(' ') }}")
        If InStr(1, formulaText, functionName & "(", vbTextCompare) > 0 Then CallsUs = True
    Next functionName
End Function

Private Function IsUnknown(ByVal cell As Range) As Boolean
    IsUnknown = InStr(cell.Formula, "_xludf.") > 0
    If IsError(cell.Value2) Then IsUnknown = IsUnknown Or CStr(cell.Value2) = CStr(CVErr(xlErrName))
End Function

' FormulaArray takes no long formula, but Replace enters any formula that it touches anew.
Private Sub EnterArrayAgain(ByVal area As Range)
    Dim formulaText As String
    formulaText = Replace(area.Cells(1, 1).FormulaArray, "_xludf.", "")
    If Len(formulaText) <= LongestText Then
        area.FormulaArray = formulaText
    Else
        area.Replace "_xludf.", "", xlPart
        area.Replace "=", "=", xlPart
    End If
End Sub

' Excel 2019 and earlier have no Formula2.
Private Sub EnterAgain(ByVal cell As Object)
    If cell.HasArray Then
        If cell.Address = cell.CurrentArray.Cells(1, 1).Address Then EnterArrayAgain cell.CurrentArray
        Exit Sub
    End If
    On Error GoTo OlderExcel
    cell.Formula2 = Replace(cell.Formula2, "_xludf.", "")
    Exit Sub
OlderExcel:
    cell.Formula = Replace(cell.Formula, "_xludf.", "")
End Sub
