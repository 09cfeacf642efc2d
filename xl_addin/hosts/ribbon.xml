<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="fuzzyinv" label="fuzzyinv">
        <group id="planning" label="Plan">
          <button id="start" label="Start from exports" size="large" imageMso="FileOpen"
                  onAction="FuzzyinvRibbon.FuzzyinvButton"
                  supertip="Choose the files that your system exported. A planning workbook and a first report are written beside them."/>
          <button id="plan" label="Plan this workbook" size="large" imageMso="MacroPlay"
                  onAction="FuzzyinvRibbon.FuzzyinvButton"
                  supertip="Plan this workbook as it is now, unsaved changes included, and open the report. The workbook is not changed."/>
          <button id="sent" label="Note as sent" size="large" imageMso="FileSendAsAttachment"
                  onAction="FuzzyinvRibbon.FuzzyinvButton"
                  supertip="Note this report's purchase orders as sent, with your changes, so that later plans count them as on their way. The Send? column says which. Nothing is mailed."/>
          <button id="template" label="New template" size="large" imageMso="FileNew"
                  onAction="FuzzyinvRibbon.FuzzyinvButton"
                  supertip="Open a new workbook with sheets for one item, a catalogue and worked examples."/>
        </group>
        <group id="help" label="Help">
          <button id="check" label="Check my set-up" size="large" imageMso="Help"
                  onAction="FuzzyinvRibbon.FuzzyinvButton"
                  supertip="Check each link between a cell and Python, and give the cure for any that fails."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
