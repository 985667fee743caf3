Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    DescribeFunctions
    For Each book In Application.Workbooks
        Relink book, False
    Next book
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    Relink Wb, False
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeFunctions
End Sub

Private Sub host_AfterCalculate()
    FinishCalculation
End Sub
