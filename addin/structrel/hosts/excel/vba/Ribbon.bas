' The buttons of the Structrel tab.
Option Explicit

Private Declare PtrSafe Function ShellExecuteW Lib "shell32" (ByVal owner As LongPtr, ByVal verb As LongPtr, ByVal file As LongPtr, ByVal options As LongPtr, ByVal folder As LongPtr, ByVal showAs As Long) As LongPtr
Private Const NormalWindow As Long = 1
Private Const LastShellError As Long = 32

' The note records the checksum of the file, so it is written from the saved workbook.
Public Sub StructrelWriteNote(control As IRibbonControl)
    Dim book As Workbook, fileName As String, answer As String, note As String, remark As String
    Set book = ActiveWorkbook
    If book Is Nothing Then Exit Sub
    If book.Path = "" Then
        MsgBox "Save the workbook first. The design note is written beside it.", vbInformation, "Structrel"
        Exit Sub
    End If
    On Error GoTo Failed
    If Not book.Saved Then
        If MsgBox("Save the workbook and write its design note?", vbOKCancel, "Structrel") <> vbOK Then Exit Sub
        book.Save
    End If
    fileName = book.FullName
    If InStr(fileName, "://") > 0 Then
        ' OneDrive and SharePoint give a web address, which is no file to Python.
        fileName = Environ$("TEMP") & "\" & book.Name
        book.SaveCopyAs fileName
    End If
    Application.Cursor = xlWait
    answer = AskPython("write_note", Array(fileName))
    Application.Cursor = xlDefault
    note = Left$(answer, InStr(answer, vbLf) - 1)
    remark = Mid$(answer, Len(note) + 2)
    If note <> "" Then
        If ShellExecuteW(0, 0, StrPtr(note), 0, 0, NormalWindow) <= LastShellError Then remark = "No program opens " & note & "." & vbLf & remark
    End If
    If remark <> "" Then MsgBox remark, vbExclamation, "Structrel"
    Exit Sub
Failed:
    Application.Cursor = xlDefault
    MsgBox "The design note was not written. " & Err.Description, vbCritical, "Structrel"
End Sub

Public Sub StructrelRelink(control As IRibbonControl)
    If ActiveWorkbook Is Nothing Then Exit Sub
    Application.StatusBar = False
    Relink ActiveWorkbook, True
    Application.CalculateFull
End Sub
